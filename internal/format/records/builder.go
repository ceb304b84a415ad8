package records

import (
	"encoding/json"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/grid"
)

const (
	what = "the JSON table"
	// columnBytes bounds the memory for a column, beside its name and its cells.
	columnBytes = 1024
)

// builder gathers rows, whose columns are in the order of their first appearance.
type builder struct {
	limits format.Limits
	room   int64
	// kept counts the bytes that stay, and pending those of the row being read.
	kept, pending int64

	columns []column
	places  map[string]int
	index   []string
	cells   []string
	rows    *grid.Ragged
}

type column struct {
	name     string
	isNested bool
	// height is the number of the last row that had a value.
	height int
}

func newBuilder(limits format.Limits) *builder {
	room := grid.Room(limits)
	return &builder{limits: limits, room: room, places: map[string]int{}, rows: grid.NewRagged(what, room, limits)}
}

// keep accounts for size bytes that stay in memory beside the rows.
func (b *builder) keep(size int) error {
	b.kept += int64(size)
	if b.kept+b.pending > b.room/2 {
		return grid.TooLarge(what, b.room/2)
	}
	return nil
}

func (b *builder) addColumn(name string) error {
	b.places[name] = len(b.columns)
	b.columns, b.cells = append(b.columns, column{name: name}), append(b.cells, "")
	// One column may be of labels.
	if len(b.columns)-1 > b.limits.Columns {
		return format.Exceeded("columns", b.limits.Columns)
	}
	return b.keep(len(name) + columnBytes)
}

func (b *builder) setKey(key string, value json.RawMessage) error {
	if _, isKnown := b.places[key]; !isKnown {
		if err := b.addColumn(key); err != nil {
			return err
		}
	}
	return b.set(b.places[key], value)
}

// set fills a cell of the row being read.
func (b *builder) set(j int, value json.RawMessage) error {
	c, record := &b.columns[j], b.rows.Height()+1
	if c.height == record {
		return fault.Invalidf("found the key %s twice in record %d, expected it once", fault.Quote(c.name), record)
	}
	c.height = record
	switch value[0] {
	case '[', '{':
		c.isNested = true
	case '"':
		b.cells[j] = grid.Text(textOf(value))
	case 'n':
	default:
		b.cells[j] = string(value)
	}
	b.pending += int64(len(b.cells[j]))
	return b.keep(0)
}

// textOf returns a string without its quotes, and any other value as it is written.
func textOf(value json.RawMessage) string {
	var text string
	if value[0] != '"' || json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

func (b *builder) endRow() error {
	err := b.rows.Add(b.rows.Height(), b.cells)
	clear(b.cells)
	b.pending = 0
	return err
}

func (b *builder) table(origin string) (*grid.Table, error) {
	t := &grid.Table{Origin: origin, Index: b.index, Lines: b.rows.Lines}
	for _, c := range b.columns {
		if c.isNested {
			t.Omitted = append(t.Omitted, c.name)
		} else {
			t.Names = append(t.Names, c.name)
		}
	}
	if len(b.columns) == 0 {
		return nil, fault.Invalidf("found no keys in %s, expected one for each column", origin)
	}
	if len(t.Omitted) > 0 {
		t.Lines = b.flatLines
	}
	return t, nil
}

// flatLines yields the rows without the nested columns, which are known only now.
func (b *builder) flatLines(yield func(line []byte) bool) error {
	var flat []byte
	return b.rows.Lines(func(line []byte) bool {
		flat = flat[:0]
		for _, c := range b.columns {
			var cell []byte
			if cell, line = cutCell(line); !c.isNested {
				flat = append(append(flat, cell...), '\t')
			}
		}
		return yield(flat[:len(flat)-1])
	})
}

func cutCell(line []byte) (cell, rest []byte) {
	isQuoted := false
	end := slices.IndexFunc(line, func(c byte) bool {
		isQuoted = isQuoted != (c == '"')
		return c == '\t' && !isQuoted
	})
	if end < 0 {
		return line, nil
	}
	return line[:end], line[end+1:]
}
