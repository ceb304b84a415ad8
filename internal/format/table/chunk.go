package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/task"
)

// chunk is a run of lines that is parsed as a table of its own, on the guess
// that it starts a row. It is reused with its buffers.
type chunk struct {
	parser
	buffer, text []byte
	parsing      *task.Task
	// failed is set if the text has a fault, or ends within quotes.
	failed bool
}

// start parses text, which follows the first row of the table that p reads.
func (c *chunk) start(text []byte, p *parser) {
	c.text = text
	c.parser = parser{
		table: table{
			// As under a header, no row may add columns.
			layout:    layout{hasHeader: true},
			separator: p.table.separator, cols: p.cols,
			styles: append(c.styles[:0], make([]style, p.cols)...), texts: map[int][]string{}, jumps: c.jumps[:0],
		},
		scanner: newScanner(text, nil, p.table.separator),
		limits:  format.Limits{Rows: math.MaxInt, Columns: math.MaxInt, Entries: math.MaxInt},
		staged:  c.staged[:0], isChunk: true, mark: p.mark, lastLine: -1,
	}
	c.parsing = task.Start(c.parse)
}

func (c *chunk) parse() {
	if cap(c.staged) == 0 {
		// A cell takes at least a byte. The two rows are room for later chunks.
		c.staged = make([]float64, 0, min((countLines(c.text)+2)*c.cols, len(c.text)))
	}
	c.failed = c.readRowsUpTo(math.MaxInt64) != nil
}

// merge appends the rows of c, as if p had read them. It changes nothing and
// reports false if they have a fault, which only p can put into words.
func (p *parser) merge(c *chunk) bool {
	if c.failed || p.limits.CheckDense(int64(p.rows+c.rows), int64(p.cols)) != nil {
		return false
	}
	linesBefore := p.line - 1
	for _, j := range c.jumps {
		if line := linesBefore + j.line; j.row > 0 || line != p.lastLine+1 {
			p.jumps = append(p.jumps, jump{p.rows + j.row, line})
		}
	}
	if c.rows > 0 {
		p.lastLine, p.total = linesBefore+c.lastLine, c.total
	}
	for j, shows := range c.styles {
		p.styles[j] |= shows
	}
	for column := range c.texts {
		p.renumberTexts(c, column)
	}
	p.spill()
	p.cells.AppendAll(c.staged)
	p.unmerged -= int64(len(c.text))
	p.rows += c.rows
	p.emptyRows += c.emptyRows
	p.line = linesBefore + c.line
	return true
}

// renumberTexts has the text cells in a column of c refer to the texts of p.
func (p *parser) renumberTexts(c *chunk, column int) {
	var indices []int32
	for _, text := range c.texts[column] {
		indices = append(indices, int32(p.textIndex(column, cell{text: []byte(text)})))
	}
	for k := column; k < len(c.staged); k += c.cols {
		if isText(c.staged[k]) {
			_, index := untag(c.staged[k])
			c.staged[k] = tagged(textTag, indices[index])
		}
	}
}

// chunkLength returns where to cut text so that a row most likely starts there,
// or 0 if it has no line end. It prefers one after an even number of quotes.
func chunkLength(text []byte) int {
	quote := []byte{'"'}
	last := wholeLines(text)
	quotes := bytes.Count(text[:last], quote)
	for end := last; end > last/2; {
		if quotes%2 == 0 {
			return end
		}
		start := wholeLines(text[:end-1])
		quotes -= bytes.Count(text[start:end], quote)
		end = start
	}
	return last
}

// wholeLines returns the length of text up to its last line end. A CR at the
// very end does not count, since an LF may follow.
func wholeLines(text []byte) int {
	for at, c := range slices.Backward(text) {
		if c == '\n' || c == '\r' && at+1 < len(text) {
			return at + 1
		}
	}
	return 0
}
