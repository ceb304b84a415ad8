package table

import (
	"bytes"
	"io"
	"math"
	"slices"

	"github.com/twometric/twometric/internal/fault"
)

const (
	sampleRows = 100
	// The sample grows past its least size only to hold a few very long lines.
	leastSample, mostSample = 64 << 10, 16 << 20
	leastLines              = 8
)

// readSample returns the start of r, and a reader of the rest unless that is all.
func readSample(r io.Reader) (head []byte, rest io.Reader, err error) {
	for size := 4 << 10; size <= leastSample || size <= mostSample && countLines(head) < leastLines; size *= 2 {
		head = slices.Grow(head, size-len(head))
		n, ended, err := readUpTo(r, head[len(head):size])
		if err != nil {
			return nil, nil, err
		}
		if head = head[:len(head)+n]; ended {
			r = nil
			break
		}
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, nil, fault.Unreadablef("found binary data that starts with %s, expected a table as text", fault.Quote(string(head[:min(len(head), 16)])))
	}
	return head, r, nil
}

type kind uint8

const (
	emptyCell kind = iota
	missingCell
	numberCell
	textCell
)

// sketch is the outline of a row that is not empty.
type sketch struct {
	line int
	// kinds ends with the last cell that is not empty.
	kinds                  []kind
	filled, numbers, texts int
	// numberBytes is how much of the row is numbers.
	numberBytes   int
	quotedNumbers int
	afterGap      bool
	fractions     bool
	// counts is set if the numbers are written as integers that go up by 1 from first.
	counts bool
	first  float64
	// labelled is set if the first cell is text or in quotes.
	labelled, quotedFirst bool
}

// sketchRows outlines the first rows. It stops at an error, which the full
// reading will report if this separator is chosen.
func sketchRows(head []byte, whole bool, separator byte) (rows []sketch) {
	s := newScanner(head, nil, separator)
	for gap := false; !s.done() && len(rows) < sampleRows; {
		row := sketch{line: s.line, afterGap: gap, counts: true}
		for column, last := 0, false; !last; column++ {
			c, err := s.next()
			if err != nil {
				return rows
			}
			if last = c.last; column == 0 && isCommentMark(c, separator) {
				column--
			} else if len(c.text) > 0 {
				row.add(column, c, separator)
			}
		}
		cut := s.done() && !whole && len(rows) > 0
		if gap = row.filled == 0; !gap && !cut {
			rows = append(rows, row)
		}
	}
	return rows
}

// isCommentMark recognises the # that NumPy puts before a header.
func isCommentMark(c cell, separator byte) bool {
	return separator == spaces && !c.quoted && string(c.text) == "#"
}

func (row *sketch) add(column int, c cell, separator byte) {
	value, _, isNumber := parseNumber(c.text, separator)
	k := textCell
	switch {
	case isNumber:
		k = numberCell
		if row.numbers == 0 {
			row.first = value
		}
		row.counts = row.counts && value == row.first+float64(row.numbers) && len(bytes.Trim(c.text, "0123456789")) == 0
		row.fractions = row.fractions || value != math.Trunc(value) || bytes.ContainsAny(c.text, ".,")
		row.numbers++
		row.numberBytes += len(c.text) + 1
		if c.quoted {
			row.quotedNumbers++
		}
	case isMissing(string(c.text)):
		k = missingCell
	default:
		row.texts++
	}
	if column == 0 {
		row.labelled, row.quotedFirst = c.quoted || k == textCell, c.quoted
	}
	row.kinds = append(append(row.kinds, make([]kind, column-len(row.kinds))...), k)
	row.filled++
}

// usualWidth returns the width of the rows that hold most of the numbers, and
// how many bytes those numbers take.
func usualWidth(rows []sketch) (width, numberBytes int) {
	byWidth := map[int]int{}
	for _, row := range rows {
		n := len(row.kinds)
		if byWidth[n] += row.numberBytes; byWidth[n] >= numberBytes {
			width, numberBytes = n, byWidth[n]
		}
	}
	return width, numberBytes
}

// separators are in order of preference. Commas and spaces weigh less against
// an even split, since they also occur within numbers and text.
var separators = []struct {
	mark   byte
	name   string
	weight int
}{{'\t', "tabs", 2}, {';', "semicolons", 2}, {'|', "bars", 2}, {',', "commas", 1}, {spaces, "spaces", 1}}

// chooseSeparator picks the one that makes the most of the sample into numbers.
func chooseSeparator(head []byte, whole bool) (separator byte, name string, rows []sketch) {
	separator, rows = noSeparator, sketchRows(head, whole, noSeparator)
	lines, best := rows, 0
	_, unsplit := usualWidth(lines)
	for _, candidate := range separators {
		if bytes.IndexByte(head, candidate.mark) < 0 && candidate.mark != spaces {
			continue
		}
		split := sketchRows(head, whole, candidate.mark)
		width, score := usualWidth(split)
		// One column needs a separator only if its lines are padded with it.
		if width == 1 && score <= unsplit {
			continue
		}
		if candidate.mark == ',' && isNamedColumn(lines, split) {
			continue
		}
		if n := len(split); n < 2 || len(split[n-1].kinds) == len(split[n-2].kinds) {
			score *= candidate.weight
		}
		if score > best {
			separator, name, rows, best = candidate.mark, candidate.name, split, score
		}
	}
	return separator, name, rows
}

// isNamedColumn reports whether one name stands directly over lines such as 1,5,
// whose commas are then decimal.
func isNamedColumn(lines, split []sketch) bool {
	first := slices.IndexFunc(lines, func(row sketch) bool { return row.numbers > 0 })
	return first > 0 && len(split) == len(lines) && len(split[first-1].kinds) == 1 && !lines[first].afterGap &&
		!slices.ContainsFunc(lines[first:], func(row sketch) bool { return row.texts > 0 })
}
