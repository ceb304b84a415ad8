package parquet

import (
	"bytes"
	"encoding/json"
	"io"
	"regexp"
	"slices"

	parquetgo "github.com/parquet-go/parquet-go"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/grid"
)

const (
	what  = "the Parquet file"
	magic = "PAR1"
)

// unnamedIndex matches the columns in which pandas saves an index with no name.
var unnamedIndex = regexp.MustCompile(`^__index_level_\d+__$`)

// Matches reports whether head starts a Parquet file. Its first page or its footer
// follows the signature with a byte that no header of text has.
func Matches(head []byte) bool { return bytes.HasPrefix(head, []byte(magic+"\x15")) }

// Open reads a file and checks it. Its rows are decoded as they are asked for.
func Open(r io.Reader, limits format.Limits) (t *grid.Table, err error) {
	defer grid.Recover(what, &err)
	content, err := grid.Hold(r, what, limits)
	if err != nil {
		return nil, err
	}
	if err := checkFooter(content, limits); err != nil {
		return nil, fault.Reading(what, err)
	}
	opened, err := parquetgo.OpenFile(bytes.NewReader(content), int64(len(content)), parquetgo.SkipPageIndex(true), parquetgo.SkipBloomFilters(true))
	if err != nil {
		return nil, fault.Reading(what, err)
	}
	f := &file{File: opened, content: content, limits: limits}
	t = f.chooseColumns()
	if len(t.Names) == 0 {
		return nil, fault.Invalidf("found no column of numbers or text in the Parquet file, beside any index and the nested or binary columns (%s)", grid.List(t.Omitted))
	}
	if err := f.check(len(t.Names)); err != nil {
		return nil, fault.Reading(what, err)
	}
	if f.labels > 0 {
		t.Names = slices.Insert(t.Names, 0, "")
	}
	return t, nil
}

type file struct {
	*parquetgo.File
	content []byte
	limits  format.Limits
	// columns starts with the levels of the index, which make one cell together.
	columns []column
	labels  int
}

type column struct {
	*parquetgo.Column
	write writer
}

func (f *file) chooseColumns() *grid.Table {
	t := &grid.Table{Origin: "a Parquet file", Lines: f.lines}
	index, halves := f.pandasIndex(), halfFloats(f.Metadata())
	for _, c := range f.Root().Columns() {
		chosen := column{c, writerFor(c, halves[c.Name()])}
		switch {
		case chosen.write == nil:
			t.Omitted = append(t.Omitted, c.Name())
		case index[c.Name()] || unnamedIndex.MatchString(c.Name()):
			t.Index = append(t.Index, c.Name())
			f.columns = slices.Insert(f.columns, f.labels, chosen)
			f.labels++
		default:
			t.Names = append(t.Names, c.Name())
			f.columns = append(f.columns, chosen)
		}
	}
	return t
}

// pandasIndex returns the columns that pandas says are its index.
func (f *file) pandasIndex() map[string]bool {
	var pandas struct {
		// A range of numbers is described by an object, and has no column.
		IndexColumns []json.RawMessage `json:"index_columns"`
	}
	description, _ := f.Lookup("pandas")
	if json.Unmarshal([]byte(description), &pandas) != nil {
		return nil
	}
	index := map[string]bool{}
	for _, level := range pandas.IndexColumns {
		var name string
		if json.Unmarshal(level, &name) == nil {
			index[name] = true
		}
	}
	return index
}

// check compares the table's shape, and then its pages, with the limits.
func (f *file) check(width int) error {
	var rows int64
	for _, group := range f.Metadata().RowGroups {
		if group.NumRows < 0 {
			return damaged("a negative number of rows")
		}
		if err := format.Check("rows", group.NumRows, f.limits.Rows); err != nil {
			return err
		}
		rows += group.NumRows
	}
	if err := f.limits.CheckDense(rows, int64(width)); err != nil {
		return err
	}
	if rows != f.NumRows() {
		return damaged("two different numbers of rows")
	}
	return f.checkPages()
}

func damaged(found string) error {
	return fault.Unreadablef("found a damaged Parquet file, with %s", found)
}
