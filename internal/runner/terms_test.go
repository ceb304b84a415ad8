package runner

import (
	"slices"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/request"
)

func TestAStoredBatchOfCIsNamedDescribedAndReservedFor(t *testing.T) {
	var got engine.Problem
	f := open(t, func(p engine.Problem, _ engine.Options) *engine.Result {
		got = p
		return &engine.Result{Status: engine.Converged}
	})
	q, err := engine.NewDense(1, 1, []float64{1})
	must(t, err)
	batch, err := engine.NewDense(1, 3, []float64{1, 2, 3})
	must(t, err)
	names := []string{"low", "mid", "high"}
	stored, err := f.PutMatrix(t.Context(), "", "", &request.Matrix{Values: batch, ColumnNames: names})
	must(t, err)
	job := f.runAsJob(t, &request.Request{
		Problem:   engine.Problem{Quadratic: &engine.Quadratic{Q: q}, Gamma: 1, PenaltyMatrix: q},
		MatrixIDs: map[string]string{"quadratic.c_batch": stored.ID},
	})
	if !slices.Equal(got.BatchNames, names) || got.Quadratic.CBatch.Shape() != batch.Shape() || got.PenaltyMatrix == nil {
		t.Fatalf("the engine got %+v", got)
	}
	if _, text := Describe(job); text != "quadratic, generalised lasso, batch of 3, 1 × 1" {
		t.Errorf("the job is described as %q", text)
	}
	if got, want := estimateOf(&request.Request{Problem: got}, 2), engine.EstimateMemory(got, engine.Options{Threads: 2}, q.Shape(), batch.Shape()); got != want {
		t.Errorf("the estimate is %+v, want %+v", got, want)
	}
}
