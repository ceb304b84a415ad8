package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/archive"
	"github.com/twometric/twometric/internal/format/grid"
)

const (
	// elementBytes is about what excelize allocates for an element that it keeps.
	elementBytes = 128
	mostDepth    = 100
	// mostSheets bounds a search that excelize repeats for each sheet.
	mostSheets = 2000
)

// inspection is what the parts of a workbook were found to need.
type inspection struct {
	room int64
	// bytes are those of all parts, and elements those outside rows, which are kept.
	bytes, elements int64
	// A row is decoded whole, with a copy of each shared string in it.
	mostInRow, mostCells, longestString int64

	sheets      int
	hasBooleans bool
}

// inspect checks that the workbook is whole, and that it fits in room bytes.
func inspect(book *archive.Archive, room int64, limits format.Limits) (*inspection, error) {
	in := &inspection{room: room}
	for _, f := range book.Files {
		in.bytes += archive.Size(f)
		if err := in.fits(); err != nil {
			return nil, err
		}
	}
	for _, f := range book.Files {
		if err := in.readPart(f, limits); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func (in *inspection) fits() error {
	if in.bytes+elementBytes*(in.elements+in.mostInRow)+in.mostCells*in.longestString > in.room {
		return grid.TooLarge(what, in.room)
	}
	return format.Check("sheets", int64(in.sheets), mostSheets)
}

func (in *inspection) readPart(f *zip.File, limits format.Limits) error {
	content, err := archive.Open(f, limits)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = charset.NewReaderLabel
	p := part{inspection: in}
	for err == nil {
		err = p.step(decoder)
	}
	// A picture is no XML, and excelize itself reports broken XML outside sheets.
	_, isFault := fault.As(err)
	if isFault || !errors.Is(err, io.EOF) && (p.row > 0 || p.isInRows) {
		return fault.Reading("the workbook's part "+fault.Quote(f.Name), err)
	}
	_, err = io.Copy(io.Discard, content)
	return err
}

// part is the state within one XML file.
type part struct {
	*inspection
	depth, row            int
	isInRows              bool
	inRow, cells, written int64
}

func (p *part) step(decoder *xml.Decoder) error {
	token, err := decoder.Token()
	if err != nil {
		return err
	}
	switch token := token.(type) {
	case xml.StartElement:
		if err := p.start(token); err != nil {
			return err
		}
	case xml.EndElement:
		p.depth--
		p.isInRows = p.isInRows && token.Name.Local != "sheetData"
	case xml.CharData:
		p.addText(len(token))
	}
	return p.fits()
}

// addText measures the shared string that the part is in, if any.
func (p *part) addText(length int) {
	if p.written > 0 {
		p.written += int64(length)
		p.longestString = max(p.longestString, p.written)
	}
}

func (p *part) start(element xml.StartElement) error {
	p.depth++
	if p.depth > mostDepth {
		return format.Exceeded("levels of XML in the workbook", mostDepth)
	}
	switch name := element.Name.Local; {
	case name == "sheetData" && p.depth == 2:
		p.isInRows = true
	case name == "si" && p.depth == 2:
		p.written = 1
	case name == "sheet":
		p.sheets++
	case name == "row" && p.isInRows:
		return p.startRow(attribute(element, "r"))
	case name == "c" && p.isInRows:
		p.cells++
		p.mostCells = max(p.mostCells, p.cells)
		p.hasBooleans = p.hasBooleans || attribute(element, "t") == "b"
	}
	if p.isInRows {
		p.inRow++
		p.mostInRow = max(p.mostInRow, p.inRow)
	} else {
		p.elements++
	}
	return nil
}

// startRow refuses rows out of order, which excelize would join into one.
func (p *part) startRow(number string) error {
	row, err := strconv.Atoi(number)
	if err != nil {
		row = p.row + 1
	}
	if row <= p.row {
		return fault.Unreadablef("found row %d of a sheet after row %d, expected them in order; open the workbook and save it again", row, p.row)
	}
	p.row, p.inRow, p.cells = row, 0, 0
	return format.Check("rows in a sheet", int64(row), excelize.TotalRows)
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
