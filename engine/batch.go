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
	first  []float64      // the first column
	linear *smooth.Linear // its loss, which each worker forks
	scales *scaleEstimator
}

func (c *call) planBatch(t *team.Team, p *Problem) (plan, error) {
	b := &batchPlan{call: c, team: t, problem: p, first: make([]float64, p.A.rows)}
	p.BBatch.stored.Column(0, b.first)
	shared, _, err := c.formulateSeparable(t, p, b.first)
	if err != nil {
		return nil, err
	}
	b.linear = shared.linear
	if b.worthKeepingGram() {
		b.linear.KeepGram()
	}
	if p.AutoLossScale {
		b.scales = c.newScaleEstimator(p)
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
	count := b.problem.BBatch.cols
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

// newWorker keeps one fit, with its buffers and factors, for all the columns that it is given.
func (b *batchPlan) newWorker() worker {
	t, p := b.team, b.problem
	column := *p // It takes each column's own loss scale and start.
	rows, targets := newSeparableRows(b.linear.Fork(t), nil), make([]float64, p.A.rows)
	f := b.fitOf(t, &column, p.penalise(t, rows, rows.linear, nil, 1), p.BBatch.cols)
	if b.rows != nil || b.scales != nil { // Weighing constraints and rescaling both evaluate the loss, so it needs some targets.
		rows.retarget(f, b.first)
		f.constrain()
	}
	solve := func(k int, solution *Result) error {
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
		if p.BatchNames != nil {
			solution.Name = p.BatchNames[k]
		}
		return nil
	}
	return func(asked task) (taskResult, error) {
		solutions := make([]Result, 1)
		return taskResult{Solutions: solutions}, inColumn(asked.Index, solve(asked.Index, &solutions[0]))
	}
}

// inColumn adds to an input error the column of the batch that caused it.
func inColumn(k int, err error) error {
	if input, ok := errors.AsType[*InputError](err); ok {
		return invalid(input.Field, "for b_batch column %d, %s", k, input.Detail)
	}
	return err
}
