package request

import (
	"maps"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/detect"
)

// datasetParts are the parts that only a form has.
var datasetParts = map[string]partReader{
	"data": func(d *decoder, part *formPart) (err error) {
		d.selector, err = detect.ReadDataset(part.Reader, d.limits)
		return err
	},
}

// selectDataset takes A and b from the part data, once every part is known.
func (d *decoder) selectDataset() error {
	if d.selector == nil {
		return d.refuseSelection()
	}
	d.completeSelection()
	dataset, err := d.selector(d.selection)
	if err != nil {
		return fault.Within("data", err)
	}
	for _, note := range dataset.Notes {
		d.Notes = append(d.Notes, "data: "+note)
	}
	for _, warning := range dataset.Warnings {
		d.warn("data", "%s", warning)
	}
	d.Problem.B, d.FeatureNames, d.Encoding = dataset.B, dataset.FeatureNames, dataset.Encoding
	for _, v := range format.RowVectors {
		if values := *v.In(dataset); values != nil {
			*rowVectors[v.Field](d) = values
		}
	}
	d.outlines["A"] = outline{part: "data", labels: dataset.A.RowLabels, kept: dataset.Kept, fileRows: dataset.FileRows}
	d.Problem.A, err = dataset.A.Matrix()
	return fault.Within("data", err)
}

// refuseSelection refuses the fields that have a meaning only with data.
func (d *decoder) refuseSelection() error {
	for _, name := range []string{"target", "ignore", "features", "categorical", "missing", "sheet"} {
		if d.has(name) {
			return fault.Within(name, fault.Invalidf("found no part data, expected a table there for it to apply to"))
		}
	}
	if len(d.selection.Vectors) == 0 {
		return nil
	}
	path := slices.Min(slices.Collect(maps.Keys(d.selection.Vectors)))
	return fault.Within(path, fault.Invalidf("found the text %s, expected a list of numbers, or a part data with a column of that name; "+
		"with curl, a file's name needs an @ before it", fault.Quote(d.selection.Vectors[path])))
}

// completeSelection adds what follows from the rest of the request.
func (d *decoder) completeSelection() {
	p, s := &d.Problem, &d.selection
	s.Labels = labelsByLoss[p.Loss]
	isPenalised := p.Ridge != 0 || p.Gamma != 0 || p.Path != nil || p.CV != nil || slices.ContainsFunc(p.Gammas, func(g float64) bool { return g != 0 })
	// Without a penalty, nothing would choose between an intercept and all of a factor's levels.
	// Cox's baseline hazard acts as an intercept.
	s.Reference = (p.Intercept || p.Loss == engine.Cox) && !isPenalised
	s.ListedFeatures = d.listedFeatures()
	for _, l := range d.rowLists() {
		if l.totals == 0 {
			s.ListedRows = max(s.ListedRows, l.length)
		}
	}
}
