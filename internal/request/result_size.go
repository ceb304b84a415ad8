package request

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
)

// The size of a result is the count of its numbers.
const (
	// numbersPerSolution stands for the status, the objective and the other evidence.
	numbersPerSolution   = 16
	numbersPerTraceEntry = 8
	// numbersPerClass are its label and its intercept.
	numbersPerClass = 2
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
	classes := r.classCount()
	inAll := func(perClass int) int64 {
		// The cap is far above any limit, and keeps the product from overflowing.
		return int64(solutions) * min(int64(perClass)*max(classes, 1), math.MaxInt64/4/int64(max(solutions, 1)))
	}
	multipliers := r.constraintCount()
	evidence := int64(solutions)*(int64(numbersPerSolution+traced*numbersPerTraceEntry)+classes*numbersPerClass) + inAll(multipliers)
	whole := evidence + inAll(columns)
	fitsSparse := evidence <= limit && whole/sparseAllowance <= limit
	if whole <= limit || r.Options.SparseX && fitsSparse {
		return nil
	}
	shape := fmt.Sprintf("%d solutions of %d columns", solutions, columns)
	if multipliers > 0 {
		shape += fmt.Sprintf(" and %d multipliers", multipliers)
	}
	if classes > 0 {
		shape += fmt.Sprintf(" for each of %d classes", classes)
	}
	advice := "ask for fewer solutions"
	if traced > 0 {
		advice += ", or leave out options.trace"
	}
	switch {
	case fitsSparse:
		advice = "set options.sparse_x to get only the non-zeros, or " + advice
	case evidence <= limit:
		return fault.TooLargef("the result would have up to %d numbers (%s), but the limit is %d, and %d times that with options.sparse_x; %s",
			whole, shape, limit, sparseAllowance, advice)
	}
	return fault.TooLargef("the result would have up to %d numbers (%s), but the limit is %d; %s", whole, shape, limit, advice)
}

// classCount is how many classes have an x of their own.
func (r *Request) classCount() int64 {
	if r.Problem.Loss != engine.Multinomial {
		return 0
	}
	return int64(len(distinct(r.Problem.B)))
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
	case p.By != nil:
		return len(p.ByNames), columns
	case p.CV != nil && r.Options.Solutions == engine.ChosenSolution:
		return 1, columns
	case BatchOf(p) != nil:
		_, solutions = BatchOf(p).Dims()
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
	if solutions, _ := r.resultShape(); r.Problem.CV != nil && r.Problem.By == nil {
		asked.Solutions = result.Solutions[:min(solutions-1, len(result.Solutions))]
	}
	if found := numbersIn(&asked); found > limit {
		return fault.TooLargef("the result has %d numbers, but the limit is %d; ask for fewer solutions or a larger gamma", found, limit)
	}
	return nil
}

// numbersIn counts a non-zero once, so sparse_x never makes a result larger.
func numbersIn(r *engine.Result) (count int64) {
	if r.X != nil || r.SparseX != nil || r.ByClass != nil {
		count = int64(numbersPerSolution+len(r.Trace)*numbersPerTraceEntry+len(r.Multipliers)) + entriesIn(r.X, r.SparseX)
	}
	for _, fit := range r.ByClass {
		count += numbersPerClass + entriesIn(fit.X, fit.SparseX)
	}
	for k := range r.Solutions {
		count += numbersIn(&r.Solutions[k])
	}
	return count
}

func entriesIn(x []float64, sparse *engine.SparseVector) int64 {
	if sparse != nil {
		return int64(len(sparse.Values))
	}
	return int64(len(x))
}
