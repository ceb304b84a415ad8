package table

import (
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// hasLabels reports whether the target holds classes that are text.
func (f *fit) hasLabels() bool {
	c := f.census(f.target)
	hasClasses := f.Labels == format.TwoLabels || f.Labels == format.ManyLabels
	return hasClasses && (c.cells[aText] > 0 || c.cells[aNumber] == 0 && c.distinct > 1)
}

// readTarget sets b, and returns a note on it.
func (f *fit) readTarget(d *format.Dataset) (note string, err error) {
	d.Encoding.Target, note = f.name(f.target), "b is "+f.describe(f.target)
	if f.roles[f.target] == vector {
		if f.census(f.target).cells[aTruth] > 0 {
			f.style |= truthValue
		}
		d.B = f.values(f.target)
		return note, nil
	}
	classes, err := f.classes()
	if err != nil {
		return "", err
	}
	if f.Labels == format.ManyLabels {
		f.warnOfSpellings(f.target, classes)
		d.B, d.Encoding.Classes = f.places(f.target, classes), classes
		return note + ", with the classes " + enumerate(classes, fault.Quote), nil
	}
	if f.PositiveClass != "" {
		switch f.positivePlace(classes) {
		case 0:
			slices.Reverse(classes)
		case -1:
			return "", fault.Invalidf("found no label %s in %s, expected positive_class to be %s or %s",
				fault.Quote(f.PositiveClass), f.describe(f.target), fault.Quote(classes[0]), fault.Quote(classes[1]))
		}
	}
	d.B, d.Encoding.Classes = f.places(f.target, classes), classes
	return note + ", where the positive class is " + fault.Quote(classes[1]), nil
}

// classes returns the labels in code-point order, as R and scikit-learn do, but
// No before Yes however they are spelled.
func (f *fit) classes() ([]string, error) {
	f.spellOut(f.target)
	areAnswers := f.holdsAnswers(f.target)
	var classes []string
	for _, row := range f.firstRows(f.target) {
		label := f.text(row, f.target)
		switch {
		case areAnswers && f.newMatcher(classes).place(label) >= 0:
		case len(classes) == 2 && f.Labels == format.TwoLabels:
			return nil, f.faultAt(row, f.target, "found a third label, %s, expected %s or %s; send loss=multinomial to fit more than two classes",
				fault.Quote(label), fault.Quote(classes[0]), fault.Quote(classes[1]))
		default:
			classes = append(classes, label)
		}
	}
	if len(classes) == 1 {
		return nil, f.faultAt(0, f.target, "found only the label %s, expected two", fault.Quote(classes[0]))
	}
	slices.Sort(classes)
	if areAnswers && valueOf([]byte(classes[0])) == 1 {
		slices.Reverse(classes)
	}
	return classes, nil
}

// firstRows lists the rows in which a column of words has one for the first time.
func (r *resolver) firstRows(column int) (rows []int) {
	seen := make([]bool, r.words.of(column).len())
	for row, cell := range r.column(column) {
		if code := codeOf(*cell); !seen[code] {
			seen[code], rows = true, append(rows, row)
		}
	}
	return rows
}

func (f *fit) positivePlace(classes []string) int {
	if places := format.NewNames(classes).Find(f.PositiveClass); len(places) == 1 {
		return places[0]
	}
	return f.newMatcher(classes).place(f.PositiveClass)
}
