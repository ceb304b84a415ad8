package request

import (
	"math"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/frame"
	"github.com/twometric/twometric/internal/numeral"
)

// placeVariableRows puts the rows of each matrix that has one for each variable in the order of the variables.
// If Q does not name those, the first such matrix with labels does, so that the files agree with each other.
func (d *decoder) placeVariableRows() error {
	sent := d.sentMatrices(matrixField.hasRowPerVariable)
	labels := make([][]string, len(sent))
	for k, f := range sent {
		if rows := d.rowLabels[f.path]; rows != nil {
			labels[k] = rows()
		}
		if len(d.variableNames) == 0 && labels[k] != nil && !isCounting(labels[k]) {
			d.variableNames = labels[k]
		}
	}
	for k, f := range sent {
		if err := d.placeRows(f, labels[k]); err != nil {
			return fault.Within(f.path, err)
		}
	}
	return nil
}

func (d *decoder) placeRows(f matrixField, labels []string) (err error) {
	// A saved index that only counts the rows may stand before the real labels.
	if labels == nil || isCounting(labels) {
		numbers, err := d.takeNumberedLabels(f)
		if err != nil {
			return err
		}
		if numbers != nil {
			labels = numbers
		}
	}
	names, slot := d.variableNames, f.slot(&d.Problem)
	if len(names) == 0 || slices.Equal(labels, names) {
		return nil
	}
	x := newFeatureIndex(names, nil)
	match, common := matchPlaces(names, labels)
	stray := slices.IndexFunc(labels, func(label string) bool { return !x.knows(label) })
	isByPosition := labels == nil || isCounting(labels) || isCounting(names) && stray >= 0
	_, inHeader := matchPlaces(names, d.headers[f.path].names)
	looksTransposed := inHeader == len(names) && common == 0 && !isCounting(names)
	switch {
	case common == len(names) && common == len(labels):
		*slot, err = rowsOf(*slot, match, d.limits.Memory)
		d.Notes = append(d.Notes, f.path+": matched its rows with the variables by label")
		return err
	case looksTransposed && (!isByPosition || (*slot).Shape().Rows != len(names)):
		return fault.Invalidf("found the variables' names in its header, expected a row for each variable; transpose it")
	case isByPosition:
		if looksTransposed {
			d.warn(f.path, "took its rows for the variables, though its header has their names; transpose it if its columns are the variables")
		}
		return nil
	case stray == 0 && common == len(names) && d.headers[f.path].names == nil:
		return fault.Invalidf("found a first row labelled %s, as no variable is; if it is a header of numbers, leave its first cell empty", fault.Quote(labels[0]))
	case stray >= 0:
		return x.unknown("feature", labels[stray])
	case common == len(names):
		return fault.Invalidf("found %d rows for %d variables, expected each label once and in one spelling", len(labels), len(names))
	}
	return fault.Invalidf("found no single row for %s, expected one for each variable; write zeros if that is meant", fault.Quote(names[slices.Index(match, -1)]))
}

// takeNumberedLabels takes out and returns a table's first column if its numbers are names of variables, as the codes of
// shares may be. A reader cannot tell those from data, and any number of columns is valid here, so no later check would.
func (d *decoder) takeNumberedLabels(f matrixField) (labels []string, err error) {
	slot, columns := f.slot(&d.Problem), d.headers[f.path].names
	if len(columns) < 2 {
		return nil, nil
	}
	s := (*slot).Storage()
	first := make([]float64, s.Rows)
	s.Column(0, first)
	if slices.ContainsFunc(first, func(v float64) bool { return v < 1 || hasFraction(v) }) {
		return nil, nil
	}
	if labels = namesOfNumbers(first, d.variableNames); labels == nil {
		if len(first) > 1 && len(distinct(first)) == len(first) && slices.ContainsFunc(s.Values, hasFraction) {
			d.warn(f.path, "used column %s as data, though its whole numbers all differ, as labels do; if they are labels, leave its name empty", fault.Quote(columns[0]))
		}
		return nil, nil
	}
	d.warn(f.path, "took column %s for the labels of its rows, since its numbers are names of variables", fault.Quote(columns[0]))
	d.headers[f.path] = header{names: columns[1:]}
	d.name(f, columns[1:])
	*slot, err = columnsOf(*slot, frame.Sequence(s.Cols)[1:], d.limits.Memory)
	return labels, err
}

func hasFraction(v float64) bool { return v != math.Trunc(v) }

// namesOfNumbers spells each number as the name that reads as it. It returns nil unless most of them are different names.
func namesOfNumbers(numbers []float64, names []string) []string {
	if len(names) == 0 || isCounting(names) {
		return nil
	}
	byValue := map[float64]string{}
	for _, name := range names {
		if value, ok := parseFinite(name); ok {
			byValue[value] = name
		}
	}
	labels, found := make([]string, len(numbers)), map[string]bool{}
	for i, value := range numbers {
		if labels[i] = byValue[value]; labels[i] == "" {
			labels[i] = numeral.Spell(value)
		} else {
			found[labels[i]] = true
		}
	}
	if 2*len(found) <= len(numbers) {
		return nil
	}
	return labels
}
