package request

import (
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

func matrix(name string) field { return matrixReadBy(name, source.matrix) }

func matrixReadBy(name string, read func(source, Limits) (array *format.Array, id string, err error)) field {
	return field{name: name, read: func(d *decoder, path string, from source) error {
		array, id, err := read(from, d.limits)
		if err == nil && id != "" {
			if d.MatrixIDs == nil {
				d.MatrixIDs = map[string]string{}
			}
			d.MatrixIDs[path] = id
			return nil
		}
		return d.receive(path, array, err, func(array *format.Array) error { return d.keepMatrix(path, array) })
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
