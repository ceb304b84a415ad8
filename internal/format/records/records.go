package records

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/grid"
)

// longestValue bounds one value of a record, in bytes.
const longestValue = 16 << 20

// Open reads a file that [Matches], in UTF-8.
func Open(r io.Reader, limits format.Limits) (*grid.Table, error) {
	b := newBuilder(limits)
	// A value is held by the decoder, whose buffer doubles, and then copied.
	d := newDecoder(r, b.room/4)
	origin, err := b.readFile(d)
	if syntax, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
		return nil, fault.Unreadablef("bad JSON in record %d, near byte %d: %v", b.rows.Height()+1, d.InputOffset()+1, syntax)
	}
	if err != nil {
		return nil, fault.Reading("the JSON", err)
	}
	return b.table(origin)
}

func (b *builder) readFile(d *decoder) (origin string, err error) {
	opening, err := d.Token()
	if err != nil {
		return "", err
	}
	if opening == json.Delim('[') {
		if err := b.readRecords(d); err != nil {
			return "", err
		}
		if err := d.expect(']', "the end of the list"); err != nil {
			return "", err
		}
		return "JSON records", d.end()
	}
	first, err := b.readObject(d)
	if err != nil {
		return "", err
	}
	if read := b.layoutOf(first); read != nil && !d.More() {
		if err := d.end(); err != nil {
			return "", err
		}
		return "a JSON table", read(first)
	}
	if err := b.addRecord(first); err != nil {
		return "", err
	}
	if err := b.readRecords(d); err != nil {
		return "", err
	}
	return "JSON lines", d.end()
}

// readRecords reads objects for as long as there are more values.
func (b *builder) readRecords(d *decoder) error {
	d.room = min(d.room, longestValue)
	for d.More() {
		if err := b.readRecord(d); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) readRecord(d *decoder) error {
	if err := d.expect('{', "an object for each record"); err != nil {
		return err
	}
	if err := d.members(b.setKey); err != nil {
		return err
	}
	return b.endRow()
}

func (b *builder) addRecord(record object) error {
	for _, m := range record {
		if err := b.setKey(m.key, m.value); err != nil {
			return err
		}
	}
	return b.endRow()
}
