package request

import (
	"io"
	"maps"
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/detect"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

// Prediction is a request to apply a model to some rows.
type Prediction struct {
	// Model is nil if ModelJob names the job to take it from, at the solution At.
	Model        *engine.Model
	ModelJob, At string
	// Samples lacks A if that is the stored matrix MatrixID, and until
	// [Prediction.Select] if it comes from data.
	Samples  engine.Samples
	MatrixID string
	// Notes and Warnings are as in [Request].
	Notes, Warnings []string

	limits    Limits
	given     []string
	selector  format.Selector
	selection format.Selection
}

// predictionParts reads each part of a form, or member of a JSON object.
var predictionParts = map[string]func(p *Prediction, name string, part *formPart) error{
	"model": (*Prediction).readModel,
	"A":     (*Prediction).readMatrix,
	"data": func(p *Prediction, _ string, part *formPart) (err error) {
		p.selector, err = detect.ReadDataset(part.Reader, p.limits)
		return err
	},
	"b":              predictionVector(knownOrNull, func(s *engine.Samples) *[]float64 { return &s.B }),
	"sample_weights": predictionVector(finite, func(s *engine.Samples) *[]float64 { return &s.SampleWeights }),
	"offset":         predictionVector(finite, func(s *engine.Samples) *[]float64 { return &s.Offset }),
	"exposure":       predictionVector(finite, func(s *engine.Samples) *[]float64 { return &s.Exposure }),
	"events":         predictionVector(jsonarray.Label, func(s *engine.Samples) *[]float64 { return &s.Events }),
	"at":             predictionSetting(func(p *Prediction) *string { return &p.At }),
	"sheet":          predictionSetting(func(p *Prediction) *string { return &p.selection.Sheet }),
	"decimal":        predictionSetting(func(p *Prediction) *string { return &p.selection.Decimal }),
}

// DecodePrediction is [Decode] for a prediction.
func DecodePrediction(body io.Reader, contentType string, limits Limits) (*Prediction, error) {
	p := &Prediction{limits: limits}
	err := readBody(body, limits, func(body io.Reader) error {
		if isMultipart(contentType) {
			return eachPart(body, contentType, p.readPart)
		}
		return eachPredictionMember(body, p.readPart)
	})
	if err != nil {
		return nil, err
	}
	return p, p.check()
}

func (p *Prediction) readPart(name string, part *formPart) error {
	read, known := predictionParts[name]
	switch {
	case !known:
		return fault.Unknown("field", name, slices.Sorted(maps.Keys(predictionParts)))
	case slices.Contains(p.given, name):
		return fault.Within(name, fault.Invalidf("given twice, expected once"))
	}
	p.given = append(p.given, name)
	if name == "model" { // Its errors have their whole path.
		return read(p, name, part)
	}
	return fault.Within(name, read(p, name, part))
}

func (p *Prediction) check() error {
	refuse := func(field, detail string) error { return fault.Within(field, fault.Invalidf("%s", detail)) }
	switch hasA := slices.Contains(p.given, "A"); {
	case p.Model == nil && p.ModelJob == "":
		return refuse("model", `found none, expected the file that ?format=model gives, or {"job": ID}`)
	case p.Model != nil && p.At != "":
		return refuse("at", `found with a model's file, which holds one fit; it has a meaning only with {"job": ID}`)
	case hasA && p.selector != nil:
		return refuse("A", "found together with data, expected only one of them")
	case !hasA && p.selector == nil:
		return refuse("data", "found none, expected the rows to predict: a table as data, or a matrix as A")
	case hasA && p.selection.Sheet != "":
		return refuse("sheet", "found no part data, expected a workbook there")
	case hasA && p.selection.Decimal != "":
		return refuse("decimal", "found no part data, expected a table there")
	case !slices.Contains([]string{"", format.DecimalPoint, format.DecimalComma}, p.selection.Decimal):
		return refuse("decimal", "found "+fault.Quote(p.selection.Decimal)+", expected point or comma")
	}
	return nil
}

func (p *Prediction) readMatrix(name string, part *formPart) error {
	array, id, err := part.matrix(p.limits)
	if err != nil || id != "" {
		p.MatrixID = id
		return err
	}
	p.note(name, array)
	p.Samples.FeatureNames, p.Warnings = array.Names, append(p.Warnings, array.Warnings...)
	p.Samples.A, err = array.Matrix()
	return err
}

func predictionVector(entry jsonscan.Entry, place func(*engine.Samples) *[]float64) func(*Prediction, string, *formPart) error {
	return func(p *Prediction, name string, part *formPart) error {
		array, err := part.vector(p.limits, entry)
		if err != nil {
			return err
		}
		p.note(name, array)
		*place(&p.Samples), err = array.Vector()
		return err
	}
}

// knownOrNull reads a target, which is NaN for null.
func knownOrNull(s *jsonscan.Scanner) (float64, error) {
	if s.Null() {
		return math.NaN(), nil
	}
	return jsonarray.Label(s)
}

func (p *Prediction) note(name string, array *format.Array) {
	if array.Note != "" {
		p.Notes = append(p.Notes, name+": "+array.Note)
	}
}
