package table

import (
	"math"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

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
			if p.isRemark(c, stored) {
				p.remarks++
				continue
			}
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
	return p.endRow(line, seen, stored)
}

// endRow completes a row of which some cells were seen, and the first of those stored.
func (p *parser) endRow(line, seen, stored int) error {
	if stored == 0 && (!p.keepsEmptyRows || seen < p.cols) {
		p.emptyRows++
		return nil
	}
	if p.cols-seen > p.optionalCells {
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

// isRemark reports whether c, which lies beyond the header, is text after a row that
// ends in a number. After text it could be the rest of a cell that lacks its quotes.
func (p *parser) isRemark(c cell, stored int) bool {
	if !p.takesRemarks || stored < p.cols || stored == 0 {
		return false
	}
	if _, _, isNumber := parseNumber(c.text, p.table.separator); isNumber || isMissing(c.String()) {
		return false
	}
	if len(p.staged) == 0 {
		return !isText(p.cells.At(p.cells.Len() - 1))
	}
	return !isText(p.staged[len(p.staged)-1])
}

func (p *parser) store(column int, c cell) {
	if len(c.text) > 0 {
		p.styles[column] |= filled
	}
	word := c.word()
	code, isKnown := p.words.of(column).find(word)
	if !isKnown {
		if p.storeNumber(column, c.text) {
			return
		}
		code = p.words.open(column).intern(word)
	}
	p.styles[column] |= worded
	p.staged = append(p.staged, tagged(textTag, code))
}

// storeNumber reports false for a word, even one such as true or inf, which may be a level.
func (p *parser) storeNumber(column int, text []byte) bool {
	value, shows, isNumber := parseNumber(text, p.table.separator)
	if !isNumber || shows&truthValue != 0 || math.IsInf(value, 0) {
		return false
	}
	if shows == decimalComma && p.table.separator != ',' {
		p.mark, p.lastWasShort = ',', len(text) <= longestShort
	}
	if isPadded(text) {
		value = tagged(paddedTag+tag(len(text)), int32(value))
	}
	p.styles[column] |= shows
	p.staged = append(p.staged, value)
	return true
}
