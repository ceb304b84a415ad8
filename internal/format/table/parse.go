package table

import (
	"io"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// spillAt is how many staged values are moved at a time.
const spillAt = 4096

type parser struct {
	table
	*scanner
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

// parse takes a nil export for a file that was text from the start.
func parse(r io.Reader, limits format.Limits, export *Export) (*table, error) {
	p, err := newParser(r, limits, export)
	if err != nil {
		return nil, err
	}
	if err := p.readRows(usualChunk); err != nil {
		return nil, err
	}
	return p.finish()
}

// newParser settles the layout, and reads up to the first row.
func newParser(r io.Reader, limits format.Limits, export *Export) (*parser, error) {
	head, rest, err := readSample(r)
	if err != nil {
		return nil, err
	}
	t := table{limits: limits, export: export}
	if export == nil {
		var sample []sketch
		t.separator, t.separatorName, sample = chooseSeparator(head, rest == nil)
		t.layout, err = findLayout(sample, t.separator)
	} else {
		t.separator = '\t'
		t.layout, err = export.findLayout(head, rest == nil)
	}
	if err != nil {
		return nil, err
	}
	p := &parser{table: t, scanner: newScanner(head, rest, t.separator), lastLine: -1, mark: '.'}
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

// readTop reads the title, the header and any row of units.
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
	if p.markedHeader && len(names) > 0 {
		names[0] = withoutMark(names[0])
	}
	if p.shortHeader {
		names = slices.Insert(names, 0, "")
	}
	p.names, p.cols, p.styles = names, len(names), make([]style, len(names))
	for err == nil && p.line <= p.unitsLine && !p.done() {
		_, err = p.readWords()
	}
	return err
}

// withoutMark removes the "# " that NumPy puts before a header, unless it reads "number of".
func withoutMark(name string) string {
	rest, found := strings.CutPrefix(name, "# ")
	if !found || strings.HasPrefix(strings.ToLower(rest), "of ") {
		return name
	}
	return strings.TrimSpace(rest)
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
