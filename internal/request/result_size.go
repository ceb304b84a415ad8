package request

import (
	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
)

// The size of a result is the count of its numbers.
const (
	// numbersPerSolution stands for the status, the objective and the other evidence.
	numbersPerSolution   = 16
	numbersPerTraceEntry = 8
	// longestTrace and defaultSolutions are the engine's; a test holds them to it.
	longestTrace     = 2000
	defaultSolutions = 100
	// sparseAllowance is how many times the limit a result under sparse_x may be
	// with its zeros. That bounds a solve whose x turns out not to be sparse.
	sparseAllowance = 10
)

// CheckResultSize refuses a valid request whose result may have more than limit
// numbers. The non-zeros under sparse_x are known only to [Request.CheckResult].
func (r *Request) CheckResultSize(limit int64) error {
	solutions, columns := r.resultShape()
	traced := 0
	if r.Options.Trace {
		traced = longestTrace
		if most := r.Options.MaxIterations; most > 0 && most < longestTrace {
			traced = most + 1
		}
	}
	evidence := int64(solutions) * int64(numbersPerSolution+traced*numbersPerTraceEntry)
	whole := evidence + int64(solutions)*int64(columns)
	fitsSparse := evidence <= limit && whole/sparseAllowance <= limit
	if whole <= limit || r.Options.SparseX && fitsSparse {
		return nil
	}
	advice := "ask for fewer solutions"
	if traced > 0 {
		advice += ", or leave out options.trace"
	}
	switch {
	case fitsSparse:
		advice = "set options.sparse_x to get only the non-zeros, or " + advice
	case evidence <= limit:
		return fault.TooLargef("the result would have up to %d numbers (%d solutions of %d columns), but the limit is %d, and %d times that with options.sparse_x; %s",
			whole, solutions, columns, limit, sparseAllowance, advice)
	}
	return fault.TooLargef("the result would have up to %d numbers (%d solutions of %d columns), but the limit is %d; %s",
		whole, solutions, columns, limit, advice)
}

// resultShape counts the chosen fit of a cross-validation as one more solution.
func (r *Request) resultShape() (solutions, columns int) {
	p := &r.Problem
	if p.A != nil {
		_, columns = p.A.Dims()
	} else {
		_, columns = p.Quadratic.Q.Dims()
	}
	switch {
	case p.BBatch != nil:
		_, solutions = p.BBatch.Dims()
	case p.Gammas != nil:
		solutions = len(p.Gammas)
	case p.Path != nil && p.Path.Count > 0:
		solutions = p.Path.Count
	case p.Path != nil || p.CV != nil:
		solutions = defaultSolutions
	default:
		solutions = 1
	}
	if p.CV != nil {
		solutions++
	}
	return solutions, columns
}

// CheckResult refuses a result that has more than limit numbers. The solutions that
// a default grid added by itself do not count, since nobody asked for them.
func (r *Request) CheckResult(result *engine.Result, limit int64) error {
	asked := *result
	if solutions, _ := r.resultShape(); r.Problem.CV != nil {
		asked.Solutions = result.Solutions[:min(solutions-1, len(result.Solutions))]
	}
	if found := numbersIn(&asked); found > limit {
		return fault.TooLargef("the result has %d numbers, but the limit is %d; ask for fewer solutions or a larger gamma", found, limit)
	}
	return nil
}

// numbersIn counts a non-zero once, so sparse_x never makes a result larger.
func numbersIn(r *engine.Result) (count int64) {
	if r.X != nil || r.SparseX != nil {
		count = int64(numbersPerSolution + len(r.X) + len(r.Trace)*numbersPerTraceEntry)
	}
	if r.SparseX != nil {
		count += int64(len(r.SparseX.Values))
	}
	for k := range r.Solutions {
		count += numbersIn(&r.Solutions[k])
	}
	return count
}
