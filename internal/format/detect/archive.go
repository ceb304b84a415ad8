package detect

import (
	"io"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/archive"
	"github.com/twometric/twometric/internal/format/workbook"
)

// openArchive is open for a zip archive: a workbook, or the wrapping of one file.
func openArchive(r io.Reader, limits format.Limits, isZipped bool, read func(reader, io.Reader) error) error {
	held, err := archive.Read(r, limits)
	switch {
	case err != nil:
		return err
	case workbook.Matches(held):
		return read(workbookReader(held), nil)
	case held.Has("xl/workbook.bin"):
		return refuse("an Excel .xlsb workbook", asWorkbook)
	case held.Has("[Content_Types].xml"):
		return refuse("an Office document other than an .xlsx workbook", asWorkbook)
	case held.Has("Index/Document.iwa"):
		return refuse("a Numbers document", asWorkbook)
	case isZipped:
		return refuse("a zip archive in a zip archive", unpack)
	}
	file, err := held.Only()
	if err != nil {
		return err
	}
	content, err := archive.Open(file, limits)
	if err != nil {
		return err
	}
	note := "took " + fault.Quote(file.Name) + " from a zip archive"
	return open(content, limits, true, func(f reader, content io.Reader) error { return read(f.noting(note), content) })
}

// workbookReader reads book, whatever file it is given. It waits for the selection,
// since a form may name the sheet after the file.
func workbookReader(book *archive.Archive) reader {
	return reader{
		hasSheets: true,
		read:      func(_ io.Reader, limits format.Limits) (*format.Array, error) { return workbook.Read(book, limits) },
		readDataset: func(_ io.Reader, limits format.Limits) (format.Selector, error) {
			return func(selection format.Selection) (*format.Dataset, error) {
				return workbook.Dataset(book, selection, limits)
			}, nil
		},
	}
}

// noting returns a reader that puts note before those of f.
func (f reader) noting(note string) reader {
	noted := f
	noted.read = func(r io.Reader, limits format.Limits) (*format.Array, error) {
		array, err := f.read(r, limits)
		if err == nil {
			array.Note = strings.TrimSuffix(note+"; "+array.Note, "; ")
		}
		return array, err
	}
	if f.readDataset == nil {
		return noted
	}
	noted.readDataset = func(r io.Reader, limits format.Limits) (format.Selector, error) {
		selector, err := f.readDataset(r, limits)
		if err != nil {
			return nil, err
		}
		return func(selection format.Selection) (*format.Dataset, error) {
			dataset, err := selector(selection)
			if err == nil {
				dataset.Notes = append([]string{note}, dataset.Notes...)
			}
			return dataset, err
		}, nil
	}
	return noted
}
