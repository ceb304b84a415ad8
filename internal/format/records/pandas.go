package records

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/grid"
)

// object is the first one of a file: a record, or the whole table.
type object []member

type member struct {
	key   string
	value json.RawMessage
}

func (b *builder) readObject(d *decoder) (o object, err error) {
	err = d.members(func(key string, value json.RawMessage) error {
		o = append(o, member{key, value})
		return b.keep(len(key) + len(value) + columnBytes)
	})
	return o, err
}

// list returns the value of key if that is a list, and otherwise nil.
func (o object) list(key string) json.RawMessage {
	if value := o.get(key); value != nil && value[0] == '[' {
		return value
	}
	return nil
}

func (o object) get(key string) json.RawMessage {
	for _, m := range o {
		if m.key == key {
			return m.value
		}
	}
	return nil
}

func (o object) allStartWith(bracket byte) bool {
	return len(o) > 0 && !slices.ContainsFunc(o, func(m member) bool { return m.value[0] != bracket })
}

// layoutOf returns the reader of an object that is a whole table, or nil.
func (b *builder) layoutOf(o object) func(object) error {
	switch data := o.list("data"); {
	case data != nil && listOfObjects.Match(data):
		return b.readTable
	case data != nil && o.list("columns") != nil:
		return b.readSplit
	case o.allStartWith('{'), o.allStartWith('['):
		return b.readColumns
	}
	return nil
}

// readTable reads {"schema": …, "data": [records]}.
func (b *builder) readTable(o object) error {
	d := decoderOf(o.list("data"))
	if err := d.list(func() error { return b.readRecord(d) }); err != nil {
		return err
	}
	var schema struct {
		PrimaryKey [1]string `json:"primaryKey"`
		Pandas     string    `json:"pandas_version"`
	}
	isPandas := json.Unmarshal(o.get("schema"), &schema) == nil && schema.Pandas != ""
	if isPandas && len(b.columns) > 1 && b.columns[0].name == schema.PrimaryKey[0] {
		b.index, b.columns[0].name = schema.PrimaryKey[:], ""
	}
	return nil
}

// readSplit reads {"columns": [names], "index": [labels], "data": [rows]}.
func (b *builder) readSplit(o object) error {
	var labels *decoder
	if index := o.list("index"); index != nil {
		labels = decoderOf(index)
		if err := cmp.Or(labels.expect('[', "a list"), b.addColumn("")); err != nil {
			return err
		}
	}
	names, rows := decoderOf(o.list("columns")), decoderOf(o.list("data"))
	err := names.list(func() error {
		name, err := names.value()
		if err != nil {
			return err
		}
		return b.addColumn(textOf(name))
	})
	if err != nil {
		return err
	}
	return rows.list(func() error { return b.readSplitRow(rows, labels) })
}

func (b *builder) readSplitRow(rows, labels *decoder) error {
	j := 0
	if labels != nil {
		label, err := labels.value()
		if err != nil {
			return fault.Invalidf("found fewer labels in index than rows in data, expected one for each")
		}
		b.cells[0], j = grid.Text(textOf(label)), 1
	}
	err := rows.list(func() error {
		value, err := rows.value()
		j++
		if err != nil || j > len(b.columns) {
			return err
		}
		return b.set(j-1, value)
	})
	if err == nil && j != len(b.columns) {
		return fault.Invalidf("found row %d of data with another length than columns, expected a value for each name", b.rows.Height()+1)
	}
	return cmp.Or(err, b.endRow())
}
