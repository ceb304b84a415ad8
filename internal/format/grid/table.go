package grid

import (
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/table"
)

// A Table is the content of a file, ready to be read once.
type Table struct {
	// Origin says what the file is, such as "a Parquet file".
	Origin string
	// Names is nil if a header is to be looked for among the lines. A first name
	// that is empty stands over row labels.
	Names []string
	// Index has the file's names for the row labels.
	Index []string
	// Omitted names the columns that are not in the lines, being lists or the like.
	Omitted []string
	// Lines yields each row as cells between tabs. It may reuse the line.
	Lines func(yield func(line []byte) bool) error
}

// Array reads the table as a matrix.
func (t *Table) Array(limits format.Limits) (*format.Array, error) {
	if len(t.Omitted) > 0 {
		return nil, fault.Invalidf("found nested or binary values in %s, expected numbers; leave them out of the file", t.omitted())
	}
	return pipe(t, limits, t.export().Read)
}

// Dataset reads the table as A and b.
func (t *Table) Dataset(limits format.Limits) (format.Selector, error) {
	if len(t.Omitted) > 0 && len(t.Names) == 0 {
		return nil, fault.Invalidf("found only nested or binary values, in %s, expected one number or text in each cell", t.omitted())
	}
	selector, err := pipe(t, limits, t.export().ReadDataset)
	if err != nil {
		return nil, err
	}
	// The selector must not keep the file alive.
	t.Lines = nil
	return func(selection format.Selection) (*format.Dataset, error) { return t.choose(selector, selection) }, nil
}

func (t *Table) choose(selector format.Selector, selection format.Selection) (*format.Dataset, error) {
	if t.isAbsent(selection.Target) {
		return nil, fault.Invalidf("found the target %s to be the index or a nested column, expected a plain column; in pandas, use reset_index()", fault.Quote(selection.Target))
	}
	ignored := selection.Ignore
	selection.Ignore = slices.DeleteFunc(slices.Clone(ignored), t.isAbsent)
	dataset, err := selector(selection)
	if err != nil {
		return nil, err
	}
	t.Omitted = slices.DeleteFunc(t.Omitted, func(name string) bool { return hasName(ignored, name) })
	if len(t.Omitted) > 0 {
		dataset.Warnings = append(dataset.Warnings, "left out "+t.omitted()+", whose values are nested or binary")
	}
	return dataset, nil
}

// isAbsent reports whether the file has a column by this name, and the lines do not.
func (t *Table) isAbsent(name string) bool {
	return (hasName(t.Index, name) || hasName(t.Omitted, name)) && !hasName(t.Names, name)
}

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

func (t *Table) omitted() string {
	if len(t.Omitted) == 1 {
		return "the column " + List(t.Omitted)
	}
	return "the columns " + List(t.Omitted)
}

// List quotes the first of some names for a message.
func List(names []string) string {
	const shown = 20
	var list []string
	for _, name := range names[:min(len(names), shown)] {
		list = append(list, fault.Quote(name))
	}
	if len(names) > shown {
		list = append(list, "…")
	}
	return strings.Join(list, ", ")
}

func (t *Table) export() table.Export {
	return table.Export{Origin: t.Origin, HasHeader: t.Names != nil}
}
