package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/twometric/twometric/internal/format/decimal"
)

// longestPlain bounds the bytes of a cell that readPlain takes, with its padding.
const longestPlain = 64

// readPlain is the short way through a row. From column on, it stores cells for
// as long as each is a bare number, exactly as next and store would. It returns
// the column that it reached, and whether the row is over.
func (p *parser) readPlain(column int) (reached int, last bool) {
	styles := p.styles[column:min(p.cols, column+spillAt)]
	p.staged = slices.Grow(p.staged, len(styles))
	values := p.staged[len(p.staged):][:len(styles)]
	count := 0
	for count < len(styles) && !last {
		if p.lastWasShort {
			cells, length := readShort(p.rest, values[count:], styles[count:], p.table.separator, p.mark)
			count += cells
			p.rest = p.rest[length:]
		}
		if count == len(styles) || len(p.rest) < longestPlain+len("\r\n") {
			break
		}
		value, shows, end := p.parsePlainCell()
		if end == 0 {
			break
		}
		values[count] = value
		styles[count] |= shows
		count++
		last = p.leaveCell(end)
	}
	if column == 0 && count > 0 {
		p.total = ""
	}
	p.staged = p.staged[:len(p.staged)+count]
	return column + count, last
}

// parsePlainCell reads a cell that is a finite number with a decimal point or
// none. It returns where the cell ends, or 0 if it is anything else.
func (p *parser) parsePlainCell() (value float64, shows style, end int) {
	window := p.rest[:longestPlain]
	start := p.skipPadding(window, 0)
	value, length := decimal.Parse(window[start:])
	end = start + length
	if length == 0 || end == len(window) || !p.stops[window[end]] || math.IsInf(value, 0) {
		return 0, 0, 0
	}
	text := window[start:end]
	p.lastWasShort = start == 0 && length <= longestShort
	if p.table.separator == spaces {
		if end = p.skipPadding(window, end); end == len(window) {
			return 0, 0, 0
		}
	}
	if doubtful, ok := parseDoubtful(text); ok {
		return doubtful, filled, end
	}
	if bytes.IndexByte(text, '.') >= 0 {
		return value, filled | decimalPoint, end
	}
	return value, filled, end
}

// longestShort is the length of the longest number that readShort takes.
const longestShort = len("-1234567.1234567")

// signedPowers has 10ⁿ at n, and −10ⁿ at 8 + n.
var signedPowers = [16]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, -1, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7}

// readShort is the hot loop. It takes cells of the form [-] digits [mark digits]
// with at most 7 digits in each run, as most measurements are written, while
// they end at a separator. It returns their number and their bytes.
func readShort(text []byte, values []float64, styles []style, separator, mark byte) (cells, length int) {
	if separator == noSeparator {
		return 0, 0
	}
	marked := filled | decimalPoint
	if mark == ',' {
		marked = filled | decimalComma
	}
	styles = styles[:len(values)]
	for cells = range values {
		if length+2*longestShort > len(text) {
			return cells, length
		}
		cell := (*[2 * longestShort]byte)(text[length : length+2*longestShort])
		// Signs are as good as random, so no branch may depend on them.
		var sign uint
		if cell[0] == '-' {
			sign = 1
		}
		mantissa, end := uint64(cell[sign]-'0'), sign+1
		if mantissa > 9 {
			return cells, length
		}
		if cell[end]-'0' <= 9 {
			word := decimal.WordAt(cell[sign:])
			digits := word.Digits()
			mantissa, end = word.Extend(0, digits), sign+digits
		}
		shows, decimals := filled, uint(0)
		if cell[end] == mark {
			word := decimal.WordAt(cell[end+1:])
			shows, decimals = marked, word.Digits()
			// With three decimals, the mark may group thousands.
			if decimals == 0 || decimals == 3 && end-sign <= 3 && cell[sign] != '0' {
				return cells, length
			}
			mantissa, end = word.Extend(mantissa, decimals), end+1+decimals
		}
		// After a space, the row may yet end.
		if cell[end] != separator || separator == spaces && cell[end+1] <= ' ' {
			return cells, length
		}
		// Both operands are exact, so the quotient is the correctly rounded decimal.
		values[cells] = float64(int64(mantissa)) / signedPowers[8*sign+decimals]
		styles[cells] |= shows
		length += int(end) + 1
	}
	return len(values), length
}
