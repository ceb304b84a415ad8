package table

import (
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// Read reads a table of numbers as a matrix. Its error may be a [*format.Undecided].
func Read(r io.Reader, limits format.Limits) (*format.Array, error) { return readArray(r, limits, nil) }

// ReadDataset reads a table that holds both A and b.
func ReadDataset(r io.Reader, limits format.Limits) (format.Selector, error) {
	return readDataset(r, limits, nil)
}

func readArray(r io.Reader, limits format.Limits, export *Export) (*format.Array, error) {
	t, err := parse(r, limits, export)
	if err != nil {
		return nil, err
	}
	return t.newResolver("").matrix()
}

func readDataset(r io.Reader, limits format.Limits, export *Export) (format.Selector, error) {
	t, err := parse(r, limits, export)
	if err != nil {
		return nil, err
	}
	return func(selection format.Selection) (*format.Dataset, error) {
		r := t.newResolver(selection.Decimal)
		switch {
		case selection.Describe:
			return &format.Dataset{Description: r.description()}, nil
		case selection.Encoding != nil:
			return r.repeat(selection.Encoding)
		}
		return (&fit{resolver: r, Selection: selection}).dataset()
	}, nil
}

// table is a file that has been read, before its columns are chosen.
type table struct {
	layout
	limits format.Limits
	// export is nil for a file that was text from the start.
	export        *Export
	separator     byte
	separatorName string
	// names is nil without a header.
	names      []string
	rows, cols int
	// cells holds the values by rows, some of them tagged. It may go on past the last row.
	cells  format.Buffer[float64]
	styles []style
	words  dictionaries
	// jumps has each row that is not on the line after the row before it.
	jumps     []jump
	title     string
	emptyRows int
	// remarks counts the cells of text beyond the last column.
	remarks int
}

type jump struct{ row, line int }

// column yields each row and its cell.
func (t *table) column(j int) iter.Seq2[int, *float64] { return t.cells.Every(j, t.cols, t.rows) }

func (t *table) cell(row, column int) float64 { return t.cells.At(row*t.cols + column) }

func (t *table) text(row, column int) string { return spell(t.cell(row, column), t.words.of(column)) }

func (t *table) lineOf(row int) int {
	at, exact := slices.BinarySearchFunc(t.jumps, row, func(j jump, row int) int { return j.row - row })
	if !exact {
		at--
	}
	return t.jumps[at].line + row - t.jumps[at].row
}

// keepRows leaves out all other rows. Those kept are in ascending order.
func (t *table) keepRows(kept []int) {
	all := t.cells.Take()
	t.cells.MoveTo(all)
	var jumps []jump
	lastLine := -1
	for i, row := range kept {
		t.cells.AppendAll(all[row*t.cols:][:t.cols])
		line := t.lineOf(row)
		if line != lastLine+1 {
			jumps = append(jumps, jump{i, line})
		}
		lastLine = line
	}
	t.rows, t.jumps = len(kept), jumps
}

// header returns a column's name, which may be empty.
func (t *table) header(column int) string {
	if column >= len(t.names) {
		return ""
	}
	return t.names[column]
}

// name returns a column's name, or what stands for one.
func (t *table) name(column int) string {
	if name := t.header(column); name != "" {
		return name
	}
	return format.Unnamed(column)
}

// describe names a column for a message.
func (t *table) describe(column int) string {
	if name := t.header(column); name != "" {
		return fmt.Sprintf("column %d (%s)", column+1, fault.Quote(name))
	}
	return format.Unnamed(column)
}

// place names a cell for a message.
func (t *table) place(row, column int) string {
	return fmt.Sprintf("line %d, %s", t.lineOf(row), t.describe(column))
}

// faultAt reports a fault in a cell.
func (t *table) faultAt(row, column int, detail string, args ...any) error {
	return fault.Invalidf("%s: %s", t.place(row, column), fmt.Sprintf(detail, args...))
}

func (t *table) doubtHeader() error {
	column := slices.IndexFunc(t.names, func(name string) bool {
		_, _, isNumber := parseNumber([]byte(name), t.separator)
		return !isNumber && name != ""
	})
	return fault.Invalidf("line %d, %s: found text among numbers, which may be a header or a broken row; "+
		"mend the row, or give every column a name that is not a number", t.start, t.describe(max(column, 0)))
}
