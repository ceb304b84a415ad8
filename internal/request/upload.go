package request

import (
	"bufio"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/detect"
	"github.com/twometric/twometric/internal/table"
)

// DecodeMatrix reads a body that is one matrix, raw or in a form. [UploadSettings] may be in the query or in the form.
func DecodeMatrix(body io.Reader, contentType string, query url.Values, limits Limits) (*Matrix, error) {
	d := newDecoder(problemSchema, limits)
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if err := d.schema.parts[name](d, &formPart{bufio.NewReaderSize(strings.NewReader(query.Get(name)), detect.HeadSize)}); err != nil {
			return nil, err
		}
	}
	var file *format.File
	err := readBody(body, limits, func(body io.Reader) (err error) {
		if !isMultipart(contentType) {
			file, err = detect.Read(body, limits)
			return err
		}
		return eachPart(body, contentType, func(name string, part *formPart) (err error) {
			switch {
			case slices.Contains(UploadSettings, name):
				return d.schema.parts[name](d, part)
			case file != nil:
				return fault.Invalidf("found a second part, %s, expected only the matrix and its settings: %s", fault.Quote(name), strings.Join(UploadSettings, ", "))
			}
			file, err = detect.Read(part.Reader, limits)
			return err
		})
	})
	switch {
	case err != nil:
		return nil, err
	case file == nil:
		return nil, fault.Unreadablef("found a form without a file, expected a part with the matrix")
	}
	return d.storable(file)
}

func (d *decoder) storable(file *format.File) (*Matrix, error) {
	array, err := arrayOf(file, d.settings, d.limits, 0, (*table.Table).RefuseMarkedTotals)
	if err != nil {
		return nil, err
	}
	m := &Matrix{ColumnNames: array.Names, Note: strings.Join(append([]string{array.Note}, array.Warnings...), "; ")}
	if array.RowLabels != nil {
		m.RowLabels = array.RowLabels()
	}
	m.Values, err = array.Matrix()
	return m, err
}

// arrayOf finishes a file that stands alone. listed is as for [table.Table.Array].
func arrayOf(file *format.File, s table.Settings, limits Limits, listed int, settleTotals func(*table.Table) error) (*format.Array, error) {
	if err := checkWorkbook(s, file.HasSheets); err != nil || file.Table == nil {
		if file.Labels != nil {
			file.Array.Note += "; the labels are left out"
		}
		return file.Array, err
	}
	t, err := table.OpenArray(file.Table, s, limits)
	if err != nil {
		return nil, err
	}
	t.SkipLabels()
	if err := settleTotals(t); err != nil {
		return nil, err
	}
	return t.Array(listed)
}
