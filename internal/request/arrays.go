package request

import (
	"math"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

func matrix(name string) field {
	return field{name: name, read: func(d *decoder, path string, from source) error {
		array, id, err := from.matrix(d.limits)
		if err != nil {
			return err
		}
		if id != "" {
			if d.MatrixIDs == nil {
				d.MatrixIDs = map[string]string{}
			}
			d.MatrixIDs[path] = id
			return nil
		}
		d.note(path, array)
		if path == "A" {
			d.FeatureNames = array.Names
		}
		*d.matrixSlot(path), err = array.Matrix()
		return err
	}}
}

func vector(name string, entry jsonscan.Entry, place func(*decoder) *[]float64) field {
	return field{name: name, read: func(d *decoder, path string, from source) (err error) {
		*place(d), err = d.readVector(path, from, entry)
		return err
	}}
}

// bound makes a field that is one bound or a list of them. Null stands for the
// infinity of the given sign.
func bound(name string, sign int, place func(*decoder) *[]float64) field {
	entry := jsonarray.Bound(sign)
	return field{name: name, read: func(d *decoder, path string, from source) error {
		values, many, err := d.readOneOrMany(path, from, entry)
		if many && len(values) == 1 {
			d.listOfOne = path
		}
		*place(d) = values
		return err
	}}
}

// gamma makes a field that is one γ or a list of them.
func gamma(name string, isRatio bool) field {
	return field{name: name, read: func(d *decoder, path string, from source) error {
		values, many, err := d.readOneOrMany(path, from, finite)
		if err != nil {
			return err
		}
		d.Problem.GammaIsRatio = isRatio
		if many {
			d.Problem.Gammas = values
		} else {
			d.Problem.Gamma = values[0]
		}
		return format.Check("values", int64(len(values)), d.limits.PathLength)
	}}
}

var startFields = []string{"job"}

// readStart reads x0, which is a vector or {"job": id}.
func readStart(d *decoder, path string, from source) error {
	isObject, err := from.object(func(s *jsonscan.Scanner) error {
		return s.Object(startFields, func(int) (err error) {
			d.StartJob, err = s.Text()
			return err
		})
	})
	switch {
	case err != nil:
	case !isObject:
		d.Problem.X0, err = d.readVector(path, from, finite)
	case d.StartJob == "":
		err = fault.Invalidf(`found no job id, expected a list of numbers or {"job": ID}`)
	}
	return err
}

func readFoldIDs(d *decoder, path string, from source) error {
	values, err := d.readVector(path, from, finite)
	if err != nil {
		return err
	}
	ids := make([]int, len(values))
	for i, value := range values {
		if value != math.Trunc(value) || math.Abs(value) > math.MaxInt32 {
			return fault.At(i, fault.Invalidf("found %v, expected a whole number below 2^31 in size", value))
		}
		ids[i] = int(value)
	}
	d.Problem.CV.FoldIDs = ids
	return nil
}

// readVector never returns an empty vector, which the engine would take for one
// left out.
func (d *decoder) readVector(path string, from source, entry jsonscan.Entry) ([]float64, error) {
	array, err := from.vector(d.limits, entry)
	if err != nil {
		return nil, err
	}
	d.note(path, array)
	return array.Vector()
}

func (d *decoder) readOneOrMany(path string, from source, entry jsonscan.Entry) (values []float64, many bool, err error) {
	if value, isScalar, err := from.scalar(entry); isScalar {
		return []float64{value}, false, err
	}
	values, err = d.readVector(path, from, entry)
	return values, true, err
}

func (d *decoder) note(path string, array *format.Array) {
	if array.Note != "" {
		d.Notes = append(d.Notes, path+": "+array.Note)
	}
}
