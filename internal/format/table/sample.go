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
	// cells counts the empty ones at the end too.
	cells int
	// amounts lists the columns whose numbers are like 5%, $5 or (5).
	amounts []int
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
	// marked is set if it starts as a comment or a section's title does.
	marked bool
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
			row.cells = column + 1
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
	value, shows, isNumber := parseNumber(c.text, separator)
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
		if shows&amounts != 0 {
			row.amounts = append(row.amounts, column)
		}
	case isMissing(string(c.text)):
		k = missingCell
	default:
		row.texts++
	}
	if column == 0 {
		row.labelled, row.quotedFirst = c.quoted || k == textCell, c.quoted
		row.marked = !c.quoted && (c.text[0] == '#' || c.text[0] == '[')
	}
	row.kinds = append(append(row.kinds, make([]kind, column-len(row.kinds))...), k)
	row.filled++
}

func (row *sketch) kindAt(column int) kind {
	if column >= len(row.kinds) {
		return emptyCell
	}
	return row.kinds[column]
}

// takeAmountsForNames makes text of cells such as 25% if the later rows have none like them.
func takeAmountsForNames(rows []sketch) {
	if slices.ContainsFunc(rows[len(rows)/2:], func(row sketch) bool { return row.amounts != nil }) {
		return
	}
	for i := range rows {
		row := &rows[i]
		for _, j := range row.amounts {
			row.kinds[j], row.numbers, row.texts = textCell, row.numbers-1, row.texts+1
			row.labelled = row.labelled || j == 0
		}
	}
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
