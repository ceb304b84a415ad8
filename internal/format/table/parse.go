package table

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// keptTexts is how many different texts of a column are kept: two labels, and
// one more to show in a message.
const keptTexts = 3

// spillAt is how many staged values are moved at a time.
const spillAt = 4096

// table is a file that has been read, before its columns are chosen.
type table struct {
	layout
	separator     byte
	separatorName string
	// names is nil without a header.
	names      []string
	rows, cols int
	// cells holds the values by rows, some of them tagged.
	cells  format.Buffer[float64]
	styles []style
	texts  map[int][]string
	// jumps has each row that is not on the line after the row before it.
	jumps     []jump
	title     string
	emptyRows int
	// total is the last row's first cell, if that reads like a sum's caption.
	total string
}

type jump struct{ row, line int }

type parser struct {
	table
	*scanner
	limits   format.Limits
	lastLine int
	// staged has the values that are yet to join cells. A chunk keeps all its own.
	staged  []float64
	isChunk bool
	// hasForecast is set once the number of cells has been estimated.
	hasForecast bool
	// unmerged counts the bytes that the scanner has passed on to pending chunks.
	unmerged int64
	// mark is the decimal mark that readPlain expects.
	mark byte
	// lastWasShort spares a table of long numbers a vain attempt at each.
	lastWasShort bool
	// noShortWay has every cell go through next and store, as the tests' reference.
	noShortWay bool
}

func parse(r io.Reader, limits format.Limits) (*table, error) {
	p, err := newParser(r, limits)
	if err != nil {
		return nil, err
	}
	if err := p.readRows(usualChunk); err != nil {
		return nil, err
	}
	return p.finish()
}

// newParser settles the layout, and reads up to the first row.
func newParser(r io.Reader, limits format.Limits) (*parser, error) {
	head, rest, err := readSample(r)
	if err != nil {
		return nil, err
	}
	separator, name, sample := chooseSeparator(head, rest == nil)
	t := table{separator: separator, separatorName: name, texts: map[int][]string{}}
	if len(sample) > 0 {
		if t.layout, err = findLayout(sample, separator); err != nil {
			return nil, err
		}
	}
	p := &parser{table: t, scanner: newScanner(head, rest, separator), limits: limits, lastLine: -1, mark: '.'}
	return p, p.readTop()
}

// finish returns the table without the parser's buffers.
func (p *parser) finish() (*table, error) {
	if p.rows == 0 {
		return nil, fault.Unreadablef("found no row of numbers, expected a table or a file in another known format; with curl, a file's name needs an @ before it")
	}
	p.spill()
	t := p.table
	return &t, nil
}

func (p *parser) spill() {
	p.forecast()
	p.cells.AppendAll(p.staged)
	p.staged = p.staged[:0]
}

// readTop reads the title and the header.
func (p *parser) readTop() error {
	for p.line < p.start && !p.done() {
		words, err := p.readWords()
		if err != nil {
			return err
		}
		if p.title == "" {
			p.title = strings.TrimSpace(strings.Join(words, " "))
		}
	}
	if !p.hasHeader {
		return nil
	}
	names, err := p.readWords()
	if p.shortHeader {
		names = slices.Insert(names, 0, "")
	}
	p.names, p.cols, p.styles = names, len(names), make([]style, len(names))
	return err
}

// readWords reads a row as text, without the empty cells at its end.
func (p *parser) readWords() (words []string, err error) {
	used := 0
	for c := (cell{}); !c.last; {
		if c, err = p.next(); err != nil {
			return nil, err
		}
		if len(words) == 0 && isCommentMark(c, p.table.separator) {
			continue
		}
		if words = append(words, c.String()); len(c.text) > 0 {
			used = len(words)
		}
		if len(words) > p.limits.Columns {
			return nil, format.Exceeded("columns", p.limits.Columns)
		}
	}
	return words[:used], nil
}

// readRowsUpTo reads the rows that start before offset.
func (p *parser) readRowsUpTo(offset int64) error {
	for !p.done() && p.offset() < offset {
		if err := p.readRow(); err != nil {
			return err
		}
	}
	return nil
}

// readRow stores an empty cell only once something shows that the row is not empty.
func (p *parser) readRow() error {
	line, seen, stored := p.line, 0, 0
	for last := false; !last; seen++ {
		if len(p.staged) >= spillAt && !p.isChunk {
			p.spill()
		}
		if stored == seen && seen < p.cols && !p.noShortWay {
			seen, last = p.readPlain(seen)
			stored = seen
			if last {
				break
			}
		}
		c, err := p.next()
		if err != nil {
			return err
		}
		// In a single column, "" is how pandas tells a missing value from an empty row.
		if last = c.last; len(c.text) == 0 && (!c.quoted || p.cols != 1 || seen > 0) {
			continue
		}
		if seen >= p.cols {
			if err := p.widen(line, seen+1, c); err != nil {
				return err
			}
		}
		for ; stored < seen; stored++ {
			p.store(stored, cell{})
		}
		p.store(seen, c)
		stored++
	}
	if stored == 0 {
		p.emptyRows++
		return nil
	}
	if seen < p.cols {
		return fault.Invalidf("line %d, %s: found the end of the row, expected %d cells as in line %d%s", line, p.describe(seen), p.cols, p.start, p.commaHint())
	}
	for ; stored < p.cols; stored++ {
		p.store(stored, cell{})
	}
	if line != p.lastLine+1 {
		p.jumps = append(p.jumps, jump{p.rows, line})
	}
	p.lastLine = line
	p.rows++
	return p.limits.CheckDense(int64(p.rows), int64(p.cols))
}

// widen adds columns, which only the first row of a table with no header may do.
func (p *parser) widen(line, cols int, c cell) error {
	if p.rows > 0 || p.hasHeader {
		return fault.Invalidf("line %d, column %d: found %s, expected only %d cells as in line %d%s", line, cols, fault.Quote(c.String()), p.cols, p.start, p.commaHint())
	}
	if most := min(p.limits.Columns, p.limits.Entries); cols > most {
		return format.Exceeded("columns", most)
	}
	p.styles = append(p.styles, make([]style, cols-p.cols)...)
	p.cols = cols
	return nil
}

func (t *table) commaHint() string {
	if t.separator != ',' {
		return ""
	}
	return "; a comma within a cell needs quotes"
}

func (p *parser) store(column int, c cell) {
	value, shows, isNumber := parseNumber(c.text, p.table.separator)
	if len(c.text) > 0 {
		p.styles[column] |= shows | filled
	}
	if shows == decimalComma && p.table.separator != ',' {
		p.mark, p.lastWasShort = ',', len(c.text) <= longestShort
	}
	if column == 0 {
		p.total = ""
		if !isNumber && isTotal(c.text) {
			p.total = c.String()
		}
	}
	if !isNumber {
		value = tagged(textTag, int32(p.textIndex(column, c)))
	}
	p.staged = append(p.staged, value)
}

func isTotal(text []byte) bool {
	return slices.ContainsFunc([]string{"total", "totals", "grand total", "sum"}, func(word string) bool {
		return strings.EqualFold(word, string(text))
	})
}

// textIndex gives every text past the kept ones the last index, which is safe
// because the first cell with that index is refused if the column is used.
func (p *parser) textIndex(column int, c cell) int {
	texts := p.texts[column]
	if len(texts) == keptTexts {
		return keptTexts - 1
	}
	text := c.String()
	if at := slices.Index(texts, text); at >= 0 {
		return at
	}
	p.texts[column] = append(texts, text)
	return len(texts)
}

// describe names a column for a message.
func (t *table) describe(column int) string {
	if column < len(t.names) && t.names[column] != "" {
		return fmt.Sprintf("column %d (%s)", column+1, fault.Quote(t.names[column]))
	}
	return fmt.Sprintf("column %d", column+1)
}

// faultAt reports a fault in a cell.
func (t *table) faultAt(row, column int, detail string, args ...any) error {
	at, exact := slices.BinarySearchFunc(t.jumps, row, func(j jump, row int) int { return j.row - row })
	if !exact {
		at--
	}
	line := t.jumps[at].line + row - t.jumps[at].row
	return fault.Invalidf("line %d, %s: %s", line, t.describe(column), fmt.Sprintf(detail, args...))
}
