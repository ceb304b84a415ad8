package request

import (
	"fmt"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// Select takes the samples from any part data, now that Model is known. An array
// that was sent by itself wins over the table's column.
func (p *Prediction) Select() error {
	if err := p.checkModelSize(); err != nil || p.selector == nil {
		return fault.Within("model", err)
	}
	p.selection.Encoding = p.Model.TableEncoding()
	dataset, err := p.selector(p.selection)
	if err != nil && p.selection.Encoding == nil {
		err = fault.Invalidf("found a table, but the model has no names to match its columns with; send the %d features alone as A", p.Model.Size())
	}
	if err != nil {
		return fault.Within("data", err)
	}
	for _, note := range dataset.Notes {
		p.Notes = append(p.Notes, "data: "+note)
	}
	p.Warnings = append(p.Warnings, dataset.Warnings...)
	s := &p.Samples
	for place, column := range map[*[]float64][]float64{
		&s.B: dataset.B, &s.SampleWeights: dataset.SampleWeights, &s.Offset: dataset.Offset, &s.Exposure: dataset.Exposure, &s.Events: dataset.Events,
	} {
		if *place == nil {
			*place = column
		}
	}
	if dataset.A.Layout == format.CSR {
		p.fitWidth(dataset.A)
	}
	s.A, err = dataset.A.Matrix()
	return fault.Within("data", err)
}

// checkModelSize counts the zeros of a sparse model too, since a prediction spells them out.
func (p *Prediction) checkModelSize() error {
	features := int64(p.Model.Size())
	if err := p.limits.CheckShape(1, features); err != nil || p.Model.ByClass == nil {
		return err
	}
	return format.Check("coefficients", features*int64(len(p.Model.ByClass)), p.limits.Entries)
}

// fitWidth gives the model's width to a LIBSVM file, whose own is only its largest index.
func (p *Prediction) fitWidth(a *format.Array) {
	width := p.Model.Size()
	if a.Cols > width {
		p.Warnings = append(p.Warnings, fmt.Sprintf("data has %d columns, and those beyond the model's %d are left out.", a.Cols, width))
		for k, j := range a.Indices {
			if int(j) >= width {
				a.Indices[k], a.Values[k] = 0, 0
			}
		}
	}
	a.Cols = width
}
