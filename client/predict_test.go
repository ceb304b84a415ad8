package client

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestPredictFromATableOrLIBSVM(t *testing.T) {
	c := start(t, Hooks{})
	problem := Problem{Data: &Table{File: []byte("-1 1:-1 2:1\n1 1:1 2:1\n-1 1:-2 3:1\n1 1:2 3:1\n")}, Loss: Logistic, Ridge: 1}
	job := must(c.Wait(t.Context(), must(c.Submit(t.Context(), problem, Options{})).ID))
	for _, model := range []*Model{{Job: job.ID}, must(c.Model(t.Context(), job.ID, "")), must(c.SolveModel(t.Context(), problem, Options{}, ""))} {
		for _, samples := range []Samples{
			{Data: []byte("1 1:3\n-1 1:-3\n")},
			{Data: []byte("1 1:3 9:-50\n-1 1:-3\n")},
			{A: MatrixFromGonum(mat.NewDense(2, 3, []float64{3, 0, 0, -3, 0, 0})), B: []float64{1, -1}},
		} {
			p := must(c.Predict(t.Context(), model, samples))
			if !slices.Equal(p.Values, []float64{1, -1}) || !slices.Equal(p.Classes, []float64{-1, 1}) || p.Probabilities[0][1] < 0.9 || *p.Scores.AUC != 1 {
				t.Errorf("got %+v", p)
			}
		}
	}
}
