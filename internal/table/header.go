package table

import (
	"math"
	"slices"
	"strconv"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/frame"
	"github.com/twometric/twometric/internal/numeral"
)

const headerAdvice = "send header=true if it holds names, or header=false if it is a row like the others"

// settleHeader decides whether the first row holds names. A target that it names shows that it does.
func (t *Table) settleHeader(target string) error {
	switch {
	case t.settings.Header != nil:
		return t.setHeader(*t.settings.Header)
	case t.Header == frame.Declared:
		return nil
	case t.Names != nil && target != "" && frame.NewNames(t.Names).Find(target) != nil:
		return nil
	case t.Names != nil:
		return t.doubtNames()
	case t.isInFirstRow(target):
		return t.setHeader(true)
	}
	return t.doubtFirstRow()
}

// settleArrayHeader also takes numbers for names if they follow an empty corner, since an array has no gaps.
func (t *Table) settleArrayHeader() error {
	if t.settings.Header == nil && t.Names == nil && t.hasEmptyCorner() {
		return t.setHeader(true)
	}
	return t.settleHeader("")
}

// hasEmptyCorner reports whether the first cell is empty, over labels that are texts or that recur in the first row.
func (t *Table) hasEmptyCorner() bool {
	if t.Rows() < 2 || t.Cols() < 2 || !frame.IsGap(t.Column(0).Cell(0)) {
		return false
	}
	top, labels := t.FirstRow(), t.Column(0)
	if top[0] != "" || slices.Contains(top[1:], "") {
		return false
	}
	names := frame.NewNames(top[1:])
	for row := 1; row < t.Rows(); row++ {
		if labels.Sense(row) != frame.AText && names.Find(labels.Text(row)) == nil {
			return false
		}
	}
	return true
}

func (t *Table) setHeader(hasHeader bool) error {
	switch {
	case !hasHeader:
		t.TakeHeaderAsRow()
	case t.Names == nil && t.Rows() == 1:
		return fault.Invalidf("found no row below the header, expected at least one")
	case t.Names == nil:
		t.TakeRowAsHeader()
	}
	return nil
}

// isInFirstRow reports whether a name is a number in the first row, and is no column's number.
func (t *Table) isInFirstRow(name string) bool {
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= t.Cols() {
		return false
	}
	_, _, isNumber := numeral.Parse([]byte(name), false)
	return isNumber && slices.Contains(t.FirstRow(), name)
}

// recurringNames lists the columns whose name is also one of their cells.
func (t *Table) recurringNames() (columns []int) {
	for j, name := range t.Names {
		if _, found := t.Column(j).Find(name); found && name != "" {
			columns = append(columns, j)
		}
	}
	return columns
}

// doubtNames looks at what the reader took for a header.
func (t *Table) doubtNames() error {
	recurring := t.recurringNames()
	switch {
	case t.Header == frame.Assumed && 2*len(recurring) >= t.Cols():
		t.TakeHeaderAsRow()
	case recurring != nil:
		return fault.Invalidf("%s: found a name that is also a value of its column, so the first row may be no header; %s", t.Place(t.HeaderLine, recurring[0]), headerAdvice)
	case t.Header == frame.Mixed:
		column := slices.IndexFunc(t.Names, func(name string) bool {
			_, _, isNumber := numeral.Parse([]byte(name), false)
			return !isNumber && name != ""
		})
		return fault.Invalidf("%s: found text among numbers, so the first row may be a header or a broken row; %s", t.Place(t.HeaderLine, max(column, 0)), headerAdvice)
	}
	return nil
}

// doubtFirstRow refuses a row of numbers that may be names, as years, doses and wavelengths are.
func (t *Table) doubtFirstRow() error {
	if t.Rows() == 1 {
		return nil
	}
	var columns []int
	for j := range t.Cols() {
		if !frame.IsWord(t.Column(j).Cell(0)) && !frame.IsGap(t.Column(j).Cell(0)) {
			columns = append(columns, j)
		}
	}
	if columns == nil || !t.mayBeNames(columns) {
		return nil
	}
	first, last := t.Column(columns[0]).Text(0), t.Column(columns[len(columns)-1]).Text(0)
	return t.faultAt(0, columns[0], "found the numbers %s to %s, so the first row may be a header or a row; %s", first, last, headerAdvice)
}

func (t *Table) mayBeNames(columns []int) bool {
	top, n := t.progressionIn(0, columns), len(columns)
	if !top.isMonotone {
		return false
	}
	next := t.progressionIn(1, columns)
	hasFractions, isApart := t.compareWithRowsBelow(columns)
	isUsualStart := top.first == 0 || top.first >= 1000
	switch {
	case n == 1:
		return top.areYears && isApart && t.Cols() > 1
	case isApart, top.areYears && !next.areYears:
		return true
	case !top.areWhole || !top.isEven || top.step < 0:
		return false
	case top.step == 1 && (n > 2 && (hasFractions || isUsualStart) || hasFractions && isUsualStart):
		return true
	}
	return top.first >= 0 && (n >= 4 && hasFractions || n >= 5 && !next.isEven)
}

// progression is how some numbers of a row follow each other.
type progression struct {
	first, step float64
	// areWhole means that they are written so. isEven means equal steps.
	isMonotone, isEven, areWhole, areYears bool
}

func (t *Table) progressionIn(row int, columns []int) progression {
	const firstYear, lastYear = 1800, 2100
	p := progression{first: t.Column(columns[0]).Value(row), isMonotone: true, isEven: true, areWhole: true, areYears: true}
	last := p.first
	for k, j := range columns {
		cell, value := t.Column(j).Cell(row), t.Column(j).Value(row)
		if k == 1 {
			p.step = value - last
		}
		if k > 0 {
			p.isMonotone, p.isEven = p.isMonotone && (value-last)*p.step > 0, p.isEven && value-last == p.step
		}
		p.areWhole = p.areWhole && cell == math.Trunc(cell)
		p.areYears, last = p.areYears && p.areWhole && firstYear <= value && value <= lastYear, value
	}
	return p
}

// compareWithRowsBelow reports whether those have fractions, and whether the first row lies far from them in every column.
func (t *Table) compareWithRowsBelow(columns []int) (hasFractions, isApart bool) {
	const sampled, leastRows, leastRanges = 100, 5, 3
	isApart = t.Rows() > leastRows
	for _, j := range columns {
		c, least, most := t.Column(j), math.Inf(1), math.Inf(-1)
		for row := 1; row < min(t.Rows(), sampled); row++ {
			if value := c.Value(row); !math.IsNaN(value) {
				least, most = min(least, value), max(most, value)
				hasFractions = hasFractions || value != math.Trunc(value) || numeral.IsWritten(c.Cell(row))
			}
		}
		margin := leastRanges * (most - least)
		isApart = isApart && margin > 0 && (c.Value(0) < least-margin || c.Value(0) > most+margin)
	}
	return hasFractions, isApart
}
