package parquet

import (
	"errors"
	"io"

	parquetgo "github.com/parquet-go/parquet-go"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/grid"
)

// batchSize is how many values of a column are decoded at a time.
const batchSize = 64

func (f *file) lines(yield func(line []byte) bool) error {
	for _, group := range f.RowGroups() {
		if more, err := f.groupLines(group, yield); !more {
			return err
		}
	}
	return nil
}

func (f *file) groupLines(group parquetgo.RowGroup, yield func([]byte) bool) (more bool, err error) {
	chunks, cursors := group.ColumnChunks(), make([]cursor, len(f.columns))
	for j, c := range f.columns {
		cursors[j] = cursor{column: c, pages: chunks[c.Index()].Pages()}
		defer cursors[j].close()
	}
	var line []byte
	for range group.NumRows() {
		if line, err = f.appendRow(line[:0], cursors); err != nil || !yield(line) {
			return false, err
		}
	}
	return true, nil
}

func (f *file) appendRow(line []byte, cursors []cursor) ([]byte, error) {
	for j := range cursors {
		c := &cursors[j]
		value, err := c.next()
		if err != nil {
			return nil, fault.Reading("the Parquet column "+fault.Quote(c.Name()), err)
		}
		switch {
		case j > 0 && j < f.labels:
			line = append(line, ' ')
		case j > 0:
			line = append(line, '\t')
		}
		start := len(line)
		if !value.IsNull() {
			line = c.write(line, value)
		}
		switch {
		case j == f.labels-1:
			line = quoteFrom(line, 0)
		case j >= f.labels && value.Kind() == parquetgo.ByteArray:
			line = quoteFrom(line, start)
		}
	}
	return line, nil
}

// quoteFrom makes one cell of the text from start on.
func quoteFrom(line []byte, start int) []byte {
	return append(line[:start], grid.Text(string(line[start:]))...)
}

// cursor steps through the values of one column in one row group.
type cursor struct {
	column
	pages  parquetgo.Pages
	page   parquetgo.Page
	values parquetgo.ValueReader
	batch  [batchSize]parquetgo.Value
	ahead  []parquetgo.Value
}

// next returns a value that is valid until the next call.
func (c *cursor) next() (parquetgo.Value, error) {
	for len(c.ahead) == 0 {
		if err := c.refill(); err != nil {
			return parquetgo.Value{}, err
		}
	}
	value := c.ahead[0]
	c.ahead = c.ahead[1:]
	return value, nil
}

func (c *cursor) refill() (err error) {
	if c.values == nil {
		parquetgo.Release(c.page)
		if c.page, err = c.pages.ReadPage(); err != nil {
			return err
		}
		c.values = c.page.Values()
	}
	n, err := c.values.ReadValues(c.batch[:])
	c.ahead = c.batch[:n]
	switch {
	case errors.Is(err, io.EOF):
		c.values = nil
		return nil
	case err == nil && n == 0:
		return io.ErrNoProgress
	}
	return err
}

func (c *cursor) close() {
	parquetgo.Release(c.page)
	c.pages.Close()
}
