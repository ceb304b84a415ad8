package engine_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/features"
	"github.com/twometric/twometric/internal/matrix"
)

func newModel(t *testing.T, p engine.Problem, r *engine.Result) *engine.Model {
	t.Helper()
	m, err := engine.NewModel(p, r)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func reread(t *testing.T, m *engine.Model) (again *engine.Model) {
	t.Helper()
	file, err := json.Marshal(m)
	if err == nil {
		err = json.Unmarshal(file, &again)
	}
	if err != nil {
		t.Fatal(err)
	}
	return again
}

func predict(t *testing.T, m *engine.Model, s engine.Samples) *engine.Prediction {
	t.Helper()
	p, err := m.Predict(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// golden opens a file that stands for models already saved, and so is never rewritten.
func golden(t *testing.T, name string) (m *engine.Model, file string) {
	text, err := os.ReadFile("testdata/" + name)
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	var compact bytes.Buffer
	if err != nil || json.Compact(&compact, text) != nil {
		t.Fatal(err)
	}
	if written, err := json.Marshal(m); err != nil || !bytes.Equal(written, compact.Bytes()) {
		t.Errorf("%s is written back as %s, %v", name, written, err)
	}
	return m, compact.String()
}

func patients() engine.Table {
	return engine.Table{
		Numbers: map[string][]float64{"age": {2, math.NaN(), 0, 6}, "shift": {0, 0, 1, 0}, "years": {1, 1, 1, math.E}, "other": {1}},
		Texts:   map[string][]string{"smoker": {"Yes", "no", "F", "0"}, "region": {"east", "", "mars", "north"}, "outcome": {"ill", "ill", "?", "well"}},
	}
}

func TestVersion1ModelsPredictForEver(t *testing.T) {
	m, _ := golden(t, "model-v1.json")
	p, err := m.PredictTable(t.Context(), patients())
	if err != nil {
		t.Fatal(err)
	}
	var want []float64
	for _, z := range []float64{2, -2, 0, 3} {
		want = append(want, 1/(1+math.Exp(z)), 1/(1+math.Exp(-z)))
	}
	requireNear(t, p.Probabilities, want, 1e-15)
	requireNear(t, append(p.Values, *p.Scores.Accuracy, *p.Scores.AUC), vector{1, 0, 0, 1, 0.25, 0}, 1e-15)
	if !slices.Equal(p.Labels, []string{"well", "ill"}) || len(p.Warnings) != 4 || !strings.Contains(p.Warnings[2], `"mars"`) || !strings.Contains(p.Warnings[3], "1 of 4 rows") {
		t.Errorf("the labels are %q, and the warnings %q", p.Labels, p.Warnings)
	}

	m, _ = golden(t, "model-sparse-v1.json")
	p = predict(t, m, engine.Samples{A: table{{7, 2, 7}}.matrix(t, matrix.CSR), B: vector{3}})
	requireNear(t, append(p.Values, p.Scores.MeanLoss), vector{8, 8}, 0)
}

func TestADamagedModelIsRefusedByName(t *testing.T) {
	_, file := golden(t, "model-v1.json")
	const x = `[0.5,2,0,-3]`
	for _, c := range [][4]string{
		{`"version":1`, `"version":2,"by_class":[]`, "model.version", "newer release"},
		{`"version":1`, `"version":"1"`, "model.version", "expected 1"},
		{`"format":"twometric-model",`, ``, "model", "format=model"},
		{`"gamma"`, `"gama"`, "model", `"gama"`},
		{`"loss":"logistic",`, ``, "model.loss", "missing"},
		{`"logistic"`, `"probit"`, "model.loss", `"probit"`},
		{`"logistic"`, `"poisson"`, "model.classes", "no classes"},
		{`[0,1]`, `[1,0]`, "model.classes", "ascending"},
		{`[0,1]`, `[1,2]`, "model.classes", "places"},
		{`"intercept":-1`, `"intercept":"x"`, "model.intercept", "string"},
		{x, `[0.5,null,0,-3]`, "model.x", "null"},
		{x, `[]`, "model.x", "0 entries"},
		{x, `[1]`, "model.feature_names", "expected 1"},
		{x, `{"size":4,"indices":[4],"values":[1]}`, "model.x.indices", "from 0 to 3"},
		{x, `{"size":4,"indices":[1],"values":[]}`, "model.x", "as many"},
		{`"boolean"`, `"date"`, "model.encoding", `"date"`},
		{`"fill":4`, `"filll":4`, "model.encoding.columns", `"filll"`},
		{`["north","unknown"]`, `["north"]`, "model.encoding", "makes 3"},
		{`["north","unknown"]`, `["north","north"]`, "model.encoding", "twice"},
	} {
		requireInputError(t, json.Unmarshal([]byte(strings.Replace(file, c[0], c[1], 1)), new(engine.Model)), c[2], c[3])
	}
}

func TestATableThatDoesNotSuitItsModelIsRefusedByName(t *testing.T) {
	m, _ := golden(t, "model-v1.json")
	for _, c := range []struct {
		spoil          func(engine.Table)
		field, mention string
	}{
		{func(t engine.Table) { delete(t.Numbers, "age"); delete(t.Texts, "region") }, "data", `"age", "region"`},
		{func(t engine.Table) { delete(t.Numbers, "years") }, "exposure", `"years"`},
		{func(t engine.Table) { t.Texts["smoker"][1] = "" }, "data", "row 1"},
		{func(t engine.Table) { t.Texts["smoker"][1] = "often" }, "data", `"often"`},
		{func(t engine.Table) { t.Texts["region"] = []string{"east"} }, "data", "1 cells"},
	} {
		columns := patients()
		c.spoil(columns)
		_, err := m.PredictTable(t.Context(), columns)
		requireInputError(t, err, c.field, c.mention)
	}
}

func TestATableIsEncodedAsTheServerWould(t *testing.T) {
	m := &engine.Model{X: vector{10, 20}, Intercept: new(1.0), Encoding: &engine.Encoding{Columns: []features.Term{
		{Name: "code", Kind: features.Categorical, Levels: []string{"007", "Boston"}, Shares: vector{0.25, 0.25}, Reference: new("001")},
	}}}
	p, err := m.PredictTable(t.Context(), engine.Table{Texts: map[string][]string{"code": {"7", "007", "boston", "1", "Reno"}}})
	if err != nil {
		t.Fatal(err)
	}
	requireNear(t, p.Values, vector{11, 11, 21, 1, 8.5}, 1e-15)
}

func TestColumnsAreMatchedByName(t *testing.T) {
	m := &engine.Model{X: vector{1, 10}, FeatureNames: []string{"a", "b"}}
	a := table{{1, 2, 3}}.matrix(t, matrix.RowMajor)
	requireNear(t, predict(t, m, engine.Samples{A: a, FeatureNames: []string{"B", "id", "a"}}).Values, vector{13}, 0)
	for mention, names := range map[string][]string{"3 columns": nil, `lacks "b"`: {"a", "c", "d"}, "just one": {"a", "b", "b"}} {
		_, err := m.Predict(t.Context(), engine.Samples{A: a, FeatureNames: names})
		requireInputError(t, err, "A", mention)
	}
}

func TestTargetsOfOneClassKeepTheirSide(t *testing.T) {
	m := &engine.Model{Loss: engine.Logistic, X: vector{1}, Intercept: new(0.0), Classes: vector{1, 2}}
	got := predict(t, m, engine.Samples{A: table{{-9}, {-9}}.matrix(t, matrix.RowMajor), B: vector{1, 1}}).Scores
	if want := (&engine.Scores{MeanLoss: got.MeanLoss, Accuracy: new(1.0)}); !reflect.DeepEqual(got, want) || got.MeanLoss > 1e-3 {
		t.Errorf("the scores are %+v", got)
	}
}

func TestBadTargetsCostOnlyTheScores(t *testing.T) {
	m := &engine.Model{Loss: engine.Poisson, X: vector{1}}
	for mention, b := range map[string]float64{"counts": -1, "no row": math.NaN()} {
		p := predict(t, m, engine.Samples{A: table{{0}}.matrix(t, matrix.RowMajor), B: vector{b}, Exposure: vector{3}})
		requireNear(t, p.Values, vector{3}, 1e-15)
		if p.Scores != nil || !strings.Contains(strings.Join(p.Warnings, ""), mention) {
			t.Errorf("b = %v gives %+v", b, p)
		}
	}
}

func TestAClassThatTheModelNeverSawCountsAsWrong(t *testing.T) {
	a, weights := table{{1}, {-1}, {1}, {1}, {1}}.matrix(t, matrix.RowMajor), vector{1, 1, 1, 2, 9}
	for _, m := range []*engine.Model{
		{Loss: engine.Logistic, X: vector{1}, Classes: vector{0, 1}},
		{Loss: engine.Multinomial, Classes: vector{0, 1, 2}, ByClass: []engine.ClassFit{{X: vector{-1}}, {Class: 1, X: vector{1}}, {Class: 2, X: vector{0}}}},
	} {
		got := predict(t, m, engine.Samples{A: a, B: vector{1, 0, 0, -1, math.NaN()}, SampleWeights: weights}).Scores
		known := predict(t, m, engine.Samples{A: a, B: vector{1, 0, 0, math.NaN(), math.NaN()}, SampleWeights: weights}).Scores
		requireNear(t, vector{*got.Accuracy, *known.Accuracy, got.MeanLoss}, vector{2.0 / 5, 2.0 / 3, known.MeanLoss}, 1e-15)
		if none := predict(t, m, engine.Samples{A: a, B: vector{7, 7, 7, 7, 7}}).Scores; *none.Accuracy != 0 || !math.IsNaN(none.MeanLoss) {
			t.Errorf("%s: rows of an unknown class alone score %+v", m.Loss, none)
		}
	}
}

func TestAQuantileModelKeepsItsLevelAndScoresByIt(t *testing.T) {
	a, err := engine.NewDense(3, 1, vector{0, 1, 2})
	if err != nil {
		t.Fatal(err)
	}
	// The targets lie 2 above, 1 below and on the predictions. The best constant is 3 for the median, and 5 at 0.9.
	for _, c := range []struct{ given, level, loss, null float64 }{{0, 0.5, 1.5, 1.5}, {0.9, 0.9, 1.9, 0.5}} {
		problem := engine.Problem{Loss: engine.Quantile, Quantile: c.given, Intercept: true}
		m := reread(t, newModel(t, problem, &engine.Result{X: vector{2}, Intercept: 1}))
		p := predict(t, m, engine.Samples{A: a, B: vector{3, 2, 5}})
		if m.Quantile != c.level || !slices.Equal(p.Values, vector{1, 3, 5}) {
			t.Errorf("the level %v predicts %v", m.Quantile, p.Values)
		}
		if s := p.Scores; math.Abs(s.MeanLoss-c.loss/3) > 1e-14 || math.Abs(*s.DevianceExplained-(1-c.loss/c.null)) > 1e-14 {
			t.Errorf("the level %v scores %v", c.level, scoreValues(s))
		}
	}
	for _, fields := range []string{`"loss": "quantile", "quantile": 1`, `"loss": "huber", "quantile": 0.5`} {
		err := json.Unmarshal([]byte(`{"format": "twometric-model", "version": 1, "x": [1], `+fields+`}`), new(engine.Model))
		if err == nil || !strings.Contains(err.Error(), "model.quantile") {
			t.Errorf("%s gave %v", fields, err)
		}
	}
}

func TestNothingIsExplainedOfADevianceThatIsOnlyRounding(t *testing.T) {
	rng := seeded(1)
	a := randomTable(rng, 7, 1, 1).matrix(t, matrix.RowMajor)
	three := []engine.ClassFit{{X: vector{-1}}, {Class: 1, X: vector{1}}, {Class: 2, X: vector{0}}}
	for _, c := range []struct {
		model engine.Model
		level float64
	}{
		{engine.Model{Loss: engine.Squares}, 0.1}, {engine.Model{Loss: engine.Huber}, 1e9 / 7}, {engine.Model{Loss: engine.Cauchy}, -0.3},
		{engine.Model{Loss: engine.Poisson}, math.E}, {engine.Model{Loss: engine.Poisson}, 1e-9}, {engine.Model{Loss: engine.Binomial}, 0.3},
		{engine.Model{Loss: engine.Tweedie, LossPower: 2}, 1 / math.E}, {engine.Model{Loss: engine.Tweedie}, 1e9},
		{engine.Model{Loss: engine.Multinomial, Classes: vector{0, 1, 2}, ByClass: three}, 1},
	} {
		m, b := c.model, slices.Repeat([]float64{c.level}, 7)
		m.Intercept = new(0.0)
		for range 20 {
			for i := 0; i < len(b) && m.ByClass == nil; i++ {
				m.X, b[i] = vector{1}, c.level*(1+0x1p-52*float64(rng.IntN(3)))
			}
			if s := predict(t, &m, engine.Samples{A: a, B: b, SampleWeights: drawn(7, rng.Float64)}).Scores; s.DevianceExplained != nil || s.R2 != nil {
				t.Fatalf("%s at %v scores %v", m.Loss, c.level, scoreValues(s))
			}
		}
	}

	offset, b := normals(rng, 7), make([]float64, 7)
	for i := range b {
		b[i] = offset[i] + 0.1
	}
	if s := solve(t, engine.Problem{A: a, B: b, Offset: offset, Intercept: true}, engine.Options{}).Scores; s.DevianceExplained != nil || s.R2 == nil {
		t.Errorf("an offset that explains all leaves the scores %v", scoreValues(s))
	}
}
