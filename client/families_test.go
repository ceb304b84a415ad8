package client

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// trial is a table with a target for each family.
func trial() []byte {
	random, file := rand.New(rand.NewPCG(1, 2)), []byte("dose,arm,grade,dead,time\n")
	for range 90 {
		dose := random.NormFloat64()
		grade := []string{"low", "mid", "high"}[int(min(max(dose+random.NormFloat64()+1.5, 0), 2))]
		dead := []string{"No", "Yes", "Yes"}[random.IntN(3)]
		file = fmt.Appendf(file, "%v,%c,%s,%s,%v\n", dose, 'a'+random.IntN(3), grade, dead, math.Ceil(5*random.ExpFloat64()/math.Exp(dose)))
	}
	return file
}

func trialTable(target string) *Table {
	return &Table{File: trial(), Target: target, Features: []string{"dose", "arm"}}
}

// The scores agree only if the loss's parameters, the labels and the events all survive.
func TestAStoredModelScoresItsOwnRowsAsItsFitDid(t *testing.T) {
	c := start(t, Hooks{})
	survival, grouped := trialTable("time"), trialTable("grade")
	survival.Events, grouped.GroupByColumn = "dead", true
	for _, problem := range []Problem{
		{Data: trialTable("dead"), Loss: Binomial, Intercept: true},
		{Data: trialTable("dead"), Loss: SquaredHinge, Intercept: true, Gamma: 1, Penalty: MCP},
		{Data: trialTable("time"), Loss: Tweedie, LossPower: 1.2, Intercept: true, Gamma: 1, L1Ratio: new(0.0)},
		{Data: survival, Loss: Cox, Ties: Breslow},
		{Data: survival, Loss: Cox, Path: &Path{Count: 4}, CV: &CV{Folds: 3, Measure: MeasureConcordance}},
		{Data: trialTable("grade"), Loss: Multinomial, Intercept: true},
		{Data: grouped, Loss: Multinomial, Intercept: true, Path: &Path{Count: 4}, CV: &CV{Folds: 3}},
	} {
		job := must(c.Wait(t.Context(), must(c.Submit(t.Context(), problem, Options{SparseX: problem.CV != nil})).ID))
		fit := must(c.Result(t.Context(), job.ID))
		if fit.Status != Converged {
			t.Errorf("%s: %s", job.Description, fit.Message)
		}
		for _, model := range []*Model{{Job: job.ID}, must(c.Model(t.Context(), job.ID, ""))} {
			got := must(c.Predict(t.Context(), model, Samples{Data: trial()})).Scores
			if got == nil || math.Abs(got.MeanLoss-fit.Scores.MeanLoss) > 1e-9 || (got.Concordance != nil) != (problem.Loss == Cox) {
				t.Errorf("%s: got %+v, want %+v", job.Description, got, fit.Scores)
			}
		}
	}
}

func TestAMultinomialJobNamesItsClassesAndStartsAnother(t *testing.T) {
	c := start(t, Hooks{})
	problem := Problem{Data: trialTable("grade"), Loss: Multinomial, Gamma: 1}
	job := must(c.Wait(t.Context(), must(c.Submit(t.Context(), problem, Options{SparseX: true})).ID))
	problem.X0Job = job.ID
	first, again := must(c.Result(t.Context(), job.ID)), must(c.Solve(t.Context(), problem, Options{}))
	if again.Iterations >= first.Iterations || again.X != nil || len(again.ByClass) != 3 || again.ByClass[2].Label != "mid" {
		t.Errorf("after %d iterations, got %+v", first.Iterations, again)
	}
	p := must(c.Predict(t.Context(), &Model{Job: job.ID}, Samples{Data: []byte("arm,dose\na,9\nb,-9\n")}))
	if !slices.Equal(p.Labels, []string{"high", "low", "mid"}) || !slices.Equal(p.Values, []float64{0, 1}) || len(p.Probabilities[1]) != 3 {
		t.Errorf("got %+v", p)
	}
}
