package records

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/grid"
	"github.com/twometric/twometric/internal/format/text"
)

// decoder is a json.Decoder that holds no more than room bytes at a time.
type decoder struct {
	*json.Decoder
	source     io.Reader
	read, room int64
}

func newDecoder(r io.Reader, room int64) *decoder {
	d := &decoder{source: &lenient{source: r}, room: room}
	d.Decoder = json.NewDecoder(d)
	return d
}

func decoderOf(value json.RawMessage) *decoder {
	return &decoder{Decoder: json.NewDecoder(bytes.NewReader(value))}
}

// Read feeds the json.Decoder. It fills p, since white space is scanned anew after each read.
func (d *decoder) Read(p []byte) (int, error) {
	if d.read-d.InputOffset() > d.room {
		return 0, grid.TooLarge("a JSON value", d.room)
	}
	n, err := text.ReadSome(d.source, p, len(p))
	d.read += int64(n)
	return n, err
}

// expect consumes a bracket. For a message, want says what it belongs to.
func (d *decoder) expect(bracket json.Delim, want string) error {
	token, err := d.Token()
	if err == nil && token != bracket {
		return fault.Invalidf("found another JSON value, expected %s", want)
	}
	return err
}

// list calls item to read each value of a list.
func (d *decoder) list(item func() error) error {
	if err := d.expect('[', "a list"); err != nil {
		return err
	}
	for d.More() {
		if err := item(); err != nil {
			return err
		}
	}
	return d.expect(']', "the end of a list")
}

// members calls member for each one of an object that has been opened, and closes it.
func (d *decoder) members(member func(key string, value json.RawMessage) error) error {
	for d.More() {
		key, err := d.key()
		if err != nil {
			return err
		}
		value, err := d.value()
		if err != nil {
			return err
		}
		if err := member(key, value); err != nil {
			return err
		}
	}
	return d.expect('}', "the end of an object")
}

func (d *decoder) key() (string, error) {
	token, err := d.Token()
	key, _ := token.(string)
	return key, err
}

func (d *decoder) value() (value json.RawMessage, err error) {
	err = d.Decode(&value)
	return value, err
}

// end checks that nothing is left, which also reaches a compressed file's checksum.
func (d *decoder) end() error {
	_, err := d.Token()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return fault.Unreadablef("found more after the list of JSON records, expected the end of the file")
	}
	return err
}

// lenient turns the NaN that Python writes for a missing number, which is not
// JSON, into an empty string and a space.
type lenient struct {
	source              io.Reader
	isQuoted, isEscaped bool
	// matched is how many letters of NaN have passed.
	matched int
	failure error
}

func (l *lenient) Read(p []byte) (int, error) {
	const word, substitute = "NaN", `"" `
	if l.failure != nil {
		return 0, l.failure
	}
	n, err := l.source.Read(p)
	l.failure = err
	for i, c := range p[:n] {
		switch {
		case l.isEscaped:
			l.isEscaped = false
		case l.isQuoted:
			l.isQuoted, l.isEscaped = c != '"', c == '\\'
		case c == word[l.matched]:
			p[i], l.matched = substitute[l.matched], (l.matched+1)%len(word)
		case l.matched > 0:
			l.failure = fault.Unreadablef("found a word that starts with N outside quotes, expected JSON; write a missing value as null")
			return i, l.failure
		default:
			l.isQuoted = c == '"'
		}
	}
	return n, err
}
