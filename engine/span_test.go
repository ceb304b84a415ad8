package engine_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/matrix"
	"github.com/twometric/twometric/internal/payload"
	"github.com/twometric/twometric/internal/span"
)

func solveDriven(ctx context.Context, p engine.Problem, o engine.Options, drive func(span.Plan) error) (*engine.Result, error) {
	return engine.SolveDriven(ctx, p, o, span.Driver{
		Drive: func(_ context.Context, plan span.Plan) error { return drive(plan) },
		Write: payload.WriteTasks, Read: payload.ReadTasks,
	})
}

func runParts(plan span.Plan, from, to int) error {
	return plan.Run(func() (int, bool) { from++; return from - 1, from <= to }, func(int) {})
}

// solveWithHelper has the leader run the first own parts of each stage, and one other call the rest.
func solveWithHelper(t *testing.T, p engine.Problem, own int) (result *engine.Result, last engine.Progress) {
	t.Helper()
	helped := errors.New("helped")
	options := engine.Options{Threads: 1, Progress: func(p engine.Progress) { last = p }}
	_, err := solveDriven(t.Context(), p, engine.Options{Threads: 1}, func(helper span.Plan) (err error) {
		result, err = solveDriven(t.Context(), p, options, func(leader span.Plan) error {
			for {
				parts, err := leader.NextStage()
				if parts == 0 {
					return err
				}
				var stage, results bytes.Buffer
				if err := cmp.Or(leader.Describe(&stage), leader.Adopt(bytes.NewReader(stage.Bytes())), runParts(leader, 0, own), helper.Adopt(&stage),
					runParts(helper, own, parts), helper.Save(&results, own, parts), leader.Load(&results, own, parts)); err != nil {
					return err
				}
			}
		})
		return cmp.Or(err, helped)
	})
	if !errors.Is(err, helped) {
		t.Fatal(err)
	}
	return result, last
}

func withoutDurations(r *engine.Result) *engine.Result {
	r.Duration = 0
	for k := range r.Solutions {
		r.Solutions[k].Duration = 0
	}
	return r
}

func TestAHelperGivesTheSameResultAndProgress(t *testing.T) {
	rng := seeded(1)
	a := randomTable(rng, 2000, 6, 1)
	b, by := a.times(normals(rng, 6)), make([]int32, 2000)
	for i := range b {
		b[i], by[i] = b[i]+1e-3*rng.NormFloat64(), int32(i%3)
	}
	tall := a.matrix(t, matrix.RowMajor)
	problems := map[string]engine.Problem{
		"several stages": {A: tall, B: b, Intercept: true, CV: &engine.CV{}},
		"frontier":       {Quadratic: &engine.Quadratic{Q: gramOf(a).matrix(t, matrix.RowMajor), CBatch: a[:40].transposed().matrix(t, matrix.RowMajor)}, Sum: new(1.0)},
		"groups":         {A: tall, B: b, By: by, ByNames: []string{"a", "b", "c", "empty"}, CV: &engine.CV{Folds: 3}},
	}
	if p := problems["several stages"]; !p.IsWorthReducing() || len(solve(t, p, engine.Options{}).Solutions) <= 100 {
		t.Fatal("the tall problem should be fitted on moments, in several stages")
	}
	for _, loss := range slices.Concat(convexLosses, jointLosses) {
		c := sampled(1, loss, 60, 5, 1)
		p := c.Problem
		p.A, p.Gamma, p.CV = c.a.matrix(t, matrix.CSR), 0, &engine.CV{Folds: 3}
		problems[string(loss)] = p
		p.Path, p.CV, p.Sum = &engine.Path{Count: 4}, &engine.CV{Folds: 3, Ordered: true}, new(0.0)
		problems[string(loss)+", ordered and constrained"] = p
	}
	for name, p := range problems {
		var whole engine.Progress
		want := withoutDurations(solve(t, p, engine.Options{Threads: 1, Progress: func(p engine.Progress) { whole = p }}))
		for own := range 2 {
			got, progress := solveWithHelper(t, p, 2*own)
			if !reflect.DeepEqual(withoutDurations(got), want) || progress.Done != whole.Done || progress.Total != whole.Total {
				t.Errorf("%s: the result differs, or the progress is %+v and not %+v", name, progress, whole)
			}
		}
	}
}

// A thread keeps its factors from column to column, so the last digits depend on which it has solved.
func TestAHelperGivesTheSameBatchWithinTheTolerance(t *testing.T) {
	rng := seeded(2)
	a, b := randomTable(rng, 40, 6, 1).matrix(t, matrix.RowMajor), randomTable(rng, 40, 7, 1).matrix(t, matrix.RowMajor)
	for name, p := range map[string]engine.Problem{
		"bounded":     {Lower: []float64{0}, Intercept: true},
		"own scales":  {Loss: engine.Huber, AutoLossScale: true, Gamma: 0.1, GammaIsRatio: true},
		"constrained": {Lower: []float64{0}, Sum: new(1.0)},
	} {
		p.A, p.BBatch, p.BatchNames = a, b, []string{"a", "b", "c", "d", "e", "f", "g"}
		helped, progress := solveWithHelper(t, p, 3)
		for k, want := range solve(t, p, engine.Options{}).Solutions {
			got := helped.Solutions[k]
			if got.Status != want.Status || got.Name != want.Name || progress.Done != 7 {
				t.Errorf("%s: column %s is %s with %+v, want %s to be %s", name, got.Name, got.Status, progress, want.Name, want.Status)
			}
			requireNear(t, append(got.X, got.Objective), append(want.X, want.Objective), 1e-7)
		}
	}
}
