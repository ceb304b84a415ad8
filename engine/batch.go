package engine

import (
	"errors"
	"math"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

// batchPlan has one stage, with a task for each column.
type batchPlan struct {
	*call
	team      *team.Team
	problem   *Problem
	solutions []Result // nil until the stage begins

	// The workers share these.
	linear    *smooth.Linear // the loss or the quadratic, which each worker forks
	quadratic *smooth.Quadratic
	scales    *scaleEstimator
}

func (c *call) planBatch(t *team.Team, p *Problem) (plan, error) {
	b := &batchPlan{call: c, team: t, problem: p}
	if p.Quadratic != nil {
		b.quadratic = p.newQuadratic(t, c.formsBytes)
		return b, nil
	}
	first := make([]float64, p.A.rows)
	p.BBatch.stored.Column(0, first)
	shared, _, err := c.formulateSeparable(t, p, first)
	if err != nil {
		return nil, err
	}
	b.linear = shared.linear
	if b.worthKeepingGram() {
		b.linear.KeepGram()
	}
	if p.AutoLossScale {
		b.scales = c.newScaleEstimator(t, p)
	}
	return b, nil
}

// worthKeepingGram compares a constant Hessian's whole cost with that of the rows that the columns would each
// compute: at least those of a first free set.
func (b *batchPlan) worthKeepingGram() bool {
	a, n := b.linear.A, float64(b.linear.A.Cols)
	if !b.linear.Traits().ConstantHessian || b.options.Method.isBaseline() || word*n*n/2 > b.cacheBytes/4 {
		return false
	}
	all := design.Sequence(a.Cols)
	first := all[:min(a.Cols, int(math.Sqrt(3*n)))]
	return a.GramSeconds(all, 0) < float64(b.problem.BBatch.cols)*a.GramSeconds(first, 0)
}

func (b *batchPlan) nextStage() (int, error) {
	if b.solutions != nil {
		return 0, nil
	}
	count := b.problem.batch().cols
	b.progress.total, b.solutions = count, make([]Result, count)
	return count, nil
}

func (b *batchPlan) task(k int) task { return task{Index: k} }

func (b *batchPlan) merge(k int, result taskResult) { b.solutions[k] = result.Solutions[0] }

func (b *batchPlan) result() (*Result, error) {
	result := summarize(b.solutions)
	if !b.problem.GammaIsRatio {
		result.Gamma = b.problem.Gamma
	}
	return result, nil
}

// A columnSolver keeps one fit, with its buffers and factors, for all the columns that it is given.
type columnSolver func(k int, solution *Result) error

func (b *batchPlan) newWorker() worker {
	newSolver := b.targetColumns
	if b.quadratic != nil {
		newSolver = b.quadraticColumns
	}
	solve := newSolver()
	return func(asked task) (taskResult, error) {
		solutions := make([]Result, 1)
		err := solve(asked.Index, &solutions[0])
		if b.problem.BatchNames != nil {
			solutions[0].Name = b.problem.BatchNames[asked.Index]
		}
		if input, ok := errors.AsType[*InputError](err); ok {
			err = invalid(input.Field, "for %s column %d, %s", b.problem.batchField(), asked.Index, input.Detail)
		}
		return taskResult{Solutions: solutions}, err
	}
}

// targetColumns solves for the columns of [Problem.BBatch].
func (b *batchPlan) targetColumns() columnSolver {
	t, p := b.team, b.problem
	column := *p // It takes each column's own loss scale and start.
	rows, targets := newSeparableRows(b.linear.Fork(t), nil), make([]float64, p.A.rows)
	f := b.fitOf(t, &column, b.penalise(t, p, rows, rows.linear, nil, 1), p.BBatch.cols)
	if b.scales != nil { // Rescaling evaluates the loss, so it needs some targets.
		rows.linear.Retarget(b.linear.B)
	}
	return func(k int, solution *Result) error {
		p.BBatch.stored.Column(k, targets)
		if b.scales != nil {
			column.B, column.X0 = targets, p.X0
			if err := b.scales.settle(t, &column); err != nil {
				return err
			}
			rows.rescale(f)
		}
		rows.retarget(f, targets)
		if err := f.moveToStart(); err != nil {
			return err
		}
		if err := f.solveAsked(solution); err != nil {
			return err
		}
		solution.Classes = p.classes(targets)
		return nil
	}
}

// quadraticColumns solves for the columns of [Quadratic.CBatch].
func (b *batchPlan) quadraticColumns() columnSolver {
	column, c := *b.problem, make([]float64, b.problem.dimension())
	column.Quadratic = new(*column.Quadratic)
	column.Quadratic.C = c
	quadratic, part := b.quadratic.Fork(b.team), &quadraticPart{}
	f := b.fitOf(b.team, &column, b.penalise(b.team, &column, part, quadratic, nil, 1), column.batch().cols)
	repair := part.raised
	return func(k int, solution *Result) error {
		column.batch().stored.Column(k, c)
		if part.raised != repair {
			part.raiseDiagonal(f, repair)
		}
		f.solver.Restart()
		quadratic.Retarget(c)
		f.whole.Rejoin()
		f.isUnbounded = false
		if err := f.moveToStart(); err != nil {
			return err
		}
		return f.solveAsked(solution)
	}
}
