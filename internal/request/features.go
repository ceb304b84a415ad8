package request

import (
	"math"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

// featureVector is a field with an entry for each feature, which may name them.
type featureVector struct {
	path  string
	entry jsonscan.Entry
	// absent is the entry of a feature that is not named.
	absent float64
	place  *[]float64
}

func (d *decoder) featureVector(f *field) featureVector {
	return featureVector{f.path, entryOf(f), f.Absent, d.numbers(f)}
}

func (v featureVector) isBound() bool { return math.IsInf(v.absent, 0) }

// readPerFeature reads a list, an object of names, or if the field allows it one number for all.
func readPerFeature(d *decoder, f *field, from source) error {
	v := d.featureVector(f)
	if isKeyed, err := v.readKeyed(d, from); isKeyed {
		return err
	}
	if f.MayBeOne() {
		if value, isScalar, err := from.scalar(v.entry); isScalar {
			*v.place = []float64{value}
			return err
		}
	}
	return v.readList(d, from)
}

// readKeyed reads the value if it is an object of names, and otherwise leaves it.
func (v featureVector) readKeyed(d *decoder, from source) (isKeyed bool, err error) {
	named := namedEntries{featureVector: v}
	isKeyed, err = from.keyed(func(s *jsonscan.Scanner) error {
		return s.Members(func(name string) error { return named.readEntry(s, name, d.limits) })
	})
	if isKeyed {
		d.named = append(d.named, named)
	}
	return isKeyed, err
}

// readList stores the entries by position, until any labels are matched with the features.
func (v featureVector) readList(d *decoder, from source) error {
	file, err := from.vector(d.limits, v.entry)
	return d.receive(v.path, file, err, func(array *format.Array) error {
		values, err := array.Vector()
		*v.place = values
		named := namedEntries{featureVector: v, values: values, isFile: true}
		if labels := labelsOf(array); labels != nil {
			named.names = labels()
		} else if len(values) == 1 {
			named.names, named.mayBeTitle = array.Names, true
		}
		if named.names != nil {
			d.named = append(d.named, named)
		} else if v.isBound() && len(values) == 1 {
			d.listOfOne = v.path
		}
		return err
	})
}

// readStart reads x0, which may also be {"job": id}. A feature named job has a number.
func readStart(d *decoder, f *field, from source) error {
	start := d.featureVector(f)
	named := namedEntries{featureVector: start}
	isKeyed, err := from.keyed(func(s *jsonscan.Scanner) error {
		return s.Members(func(name string) (err error) {
			if name != "job" || s.Peek() != '"' || d.StartJob != "" {
				return named.readEntry(s, name, d.limits)
			}
			d.StartJob, err = s.Text()
			return fault.Within(name, err)
		})
	})
	switch {
	case !isKeyed:
		return start.readList(d, from)
	case err != nil:
		return err
	case d.StartJob == "" && named.names == nil:
		return fault.Invalidf(`found no job id, expected a list of numbers, an object keyed by feature name, or {"job": ID}`)
	case d.StartJob != "" && named.names != nil:
		return fault.Invalidf("found %s beside a job, expected only one of them", fault.Quote(named.names[0]))
	case named.names != nil:
		d.named = append(d.named, named)
	}
	return nil
}

// listedFeatures returns the length of the lists that have an entry for each feature, or 0.
func (d *decoder) listedFeatures() int {
	p := &d.Problem
	longest := max(len(p.Lower), len(p.Upper), len(p.PenaltyWeights), len(p.PenaltyCenter), len(p.L2Weights), len(d.groups))
	if p.Loss != engine.Multinomial { // Its x0 has an entry for each class too.
		longest = max(longest, len(p.X0))
	}
	for _, f := range d.sentMatrices(matrixField.hasColumnPerVariable) {
		if len(d.headers[f.path].names) == 0 {
			longest = max(longest, (*f.slot(p)).Shape().Columns)
		}
	}
	if longest > 1 {
		return longest
	}
	return 0
}
