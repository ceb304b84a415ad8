package report

import (
	"io"

	"github.com/twometric/twometric/engine"
)

// Report is a result, with what the request adds to it.
type Report struct {
	Result *engine.Result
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
}

// WriteJSON writes the report as one line of JSON. Each number is the shortest
// that reads back to the same bits, and one that is not finite is null. It does
// its own buffering, and returns only errors from w.
func WriteJSON(w io.Writer, r Report) error {
	e := newEncoder(w)
	e.open('{')
	e.result(r.Result)
	if len(r.FeatureNames) > 0 {
		list(e.key("feature_names"), r.FeatureNames, (*encoder).text)
	}
	if len(r.Notes) > 0 {
		list(e.key("notes"), r.Notes, (*encoder).text)
	}
	e.close('}')
	return e.finish()
}

// result writes the fields of a result, with the short ones first for a reader
// at a terminal.
func (e *encoder) result(r *engine.Result) {
	e.key("status").text(string(r.Status))
	e.key("message").text(r.Message)
	if len(r.Warnings) > 0 {
		list(e.key("warnings"), r.Warnings, (*encoder).text)
	}
	e.key("objective").float(r.Objective)
	e.key("optimality").float(r.Optimality)
	e.key("tol").float(r.Tol)
	e.key("duality_gap").optional(r.DualityGap)
	e.key("gamma").float(r.Gamma)
	e.key("gamma_max").optional(r.GammaMax)
	e.key("method").text(string(r.Method))
	if r.Metric != "" {
		e.key("metric").text(string(r.Metric))
	}
	e.key("iterations").int(r.Iterations)
	e.key("backtracks").int(r.Backtracks)
	e.key("solve_seconds").float(r.Duration.Seconds())
	if hasPoint(r) {
		e.key("intercept").float(r.Intercept)
		e.key("x").point(r)
	}
	if r.CV != nil {
		e.key("cv").curve(r.CV)
	}
	if len(r.Trace) > 0 {
		list(e.key("trace"), r.Trace, (*encoder).traceEntry)
	}
	if len(r.Solutions) > 0 {
		longList(e.key("solutions"), r.Solutions, (*encoder).solution, pieceOfSolutions)
	}
}

func (e *encoder) solution(r engine.Result) {
	e.open('{')
	e.result(&r)
	e.close('}')
}

func (e *encoder) point(r *engine.Result) {
	if r.SparseX == nil {
		e.floats(r.X)
		return
	}
	e.open('{')
	e.key("size").int(r.SparseX.Size)
	list(e.key("indices"), r.SparseX.Indices, (*encoder).int)
	e.key("values").floats(r.SparseX.Values)
	e.close('}')
}

func (e *encoder) curve(cv *engine.CVResult) {
	e.open('{')
	e.key("gammas").floats(cv.Gammas)
	e.key("mean_loss").floats(cv.MeanLoss)
	e.key("standard_error").floats(cv.StandardError)
	e.key("gamma_min").float(cv.GammaMin)
	e.key("gamma_1se").float(cv.Gamma1SE)
	e.close('}')
}

func (e *encoder) traceEntry(t engine.TraceEntry) {
	e.open('{')
	e.key("iteration").int(t.Iteration)
	e.key("objective").float(t.Objective)
	e.key("optimality").float(t.Optimality)
	e.key("step").float(t.Step)
	e.key("backtracks").int(t.Backtracks)
	e.key("free").int(t.Free)
	e.key("gamma").float(t.Gamma)
	e.key("seconds").float(t.Elapsed.Seconds())
	e.close('}')
}
