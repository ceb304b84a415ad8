package report

import (
	"io"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/features"
)

// Report is a result, with what the request adds to it.
type Report struct {
	// FeatureNames has a name for each entry of x, or is empty.
	FeatureNames []string
	// Notes say how the request's files were read.
	Notes []string
	// HasIntercept is whether the problem asked for one.
	HasIntercept bool
	// IsBatch is whether the solutions are separate problems, and not a path.
	IsBatch bool
	// Lower and Upper are the problem's bounds, as in [engine.Problem].
	Lower, Upper []float64

	// Loss is empty for a quadratic. A model is made from it and the fields below.
	Loss                   engine.Loss
	LossScale, LossPower   float64
	Quantile               float64
	Ties                   engine.Ties
	HasOffset, HasExposure bool
	// Encoding is how A was made from a table, or nil.
	Encoding *features.Encoding
	// IsEarly marks a result that was stored without its loss, its scale or its
	// classes. Loss then comes from its job.
	IsEarly bool `stored:"-"`

	Result *engine.Result
}

// ResultFields are those of a result's JSON. Package fields explains how they declare it.
type ResultFields struct {
	*engine.Result
	// Loss is the problem's, at the top level.
	Loss engine.Loss `api:",omitempty"`
	// Target is the column of a table that was b.
	Target string `api:",omitempty"`
	// By is the column of a table whose values name the solutions.
	By string `api:",omitempty"`
	// FeatureNames come from a table's header, sent now or stored.
	FeatureNames []string `api:",omitempty"`
	// Notes say how the request's files were read: rows, columns, separator, and anything skipped.
	Notes []string `api:",omitempty"`
}

var writeResult = writerFor[ResultFields]()

// WriteJSON writes the report as one line of JSON. Each number is the shortest
// that reads back to the same bits, and one that is not finite is null. It does
// its own buffering, and returns only errors from w.
func WriteJSON(w io.Writer, r Report) error {
	e, answer := newEncoder(w), ResultFields{Result: r.Result, Loss: r.Loss, FeatureNames: r.FeatureNames, Notes: r.Notes}
	if r.Encoding != nil {
		answer.Target, e.classes = r.Encoding.Target, classesNamed(r.Encoding.Classes)
	}
	if r.hasGroups() {
		answer.By = r.Encoding.By.Name
	}
	writeResult(e, &answer)
	return e.finish()
}
