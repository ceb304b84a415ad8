package api

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/jobs"
)

type termsResult struct {
	Status, Name string
	X            []float64
	Intercept    float64
	FeatureNames []string `json:"feature_names"`
	Solutions    []termsResult
}

func (r termsResult) is(t *testing.T, x ...float64) {
	t.Helper()
	if r.Status != "converged" || !areClose(r.X, x...) {
		t.Errorf("got %+v, want x = %v", r, x)
	}
}

func areClose(got []float64, want ...float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
}

// finished returns the path of the job that an answer accepted, once it has succeeded.
func (s *service) finished(accepted answer) string {
	s.t.Helper()
	path := accepted.header.Get("Location")
	s.state(jobs.Succeeded, "GET "+path+"?wait=60")
	return path
}

// solveBothWays returns the results of a direct solve and of a job. It takes one JSON body, or the parts of a form.
func (s *service) solveBothWays(problem ...string) []termsResult {
	s.t.Helper()
	post := func(status int, path string) answer {
		if len(problem) == 1 {
			return s.call(status, "POST "+path, problem[0])
		}
		return s.postForm(status, path, problem)
	}
	job := s.finished(post(202, "/v1/jobs"))
	return []termsResult{decoded[termsResult](post(200, "/v1/solve")), decoded[termsResult](s.call(200, "GET "+job+"/result", ""))}
}

func (s *service) reference(file string) string {
	s.t.Helper()
	_, reference := s.store(file)
	return reference
}

const (
	identity  = `[[1, 0], [0, 1]]`
	labelledQ = ",oil,gas\noil,1,0\ngas,0,1\n"
)

// x is b moved towards the centre by γ, or the centre if that is nearer.
func TestTermsSolvePenaltyCenter(t *testing.T) {
	s := start(t, hooks{})
	for _, problem := range [][]string{
		{`{"A": ` + identity + `, "b": [5, 0.8], "gamma": 1, "penalty_center": [1, 0.3]}`},
		{"A", identity, "b", "5\n0.8\n", "gamma", "1", "penalty_center", "1\n0.3\n"},
		{"quadratic.Q", labelledQ, "quadratic.c", "[-5, -0.8]", "gamma", "1", "penalty_center", "asset,held\ngas,0.3\noil,1\n"},
		{"data", "u,v,y\n1,0,5\n0,1,0.8\n", "target", "y", "intercept", "false", "standardize", "false", "gamma", "1", "penalty_center", `{"v": 0.3}`},
	} {
		for _, r := range s.solveBothWays(problem...) {
			if r.is(t, 4, 0.3); r.X[1] != 0.3 {
				t.Errorf("%q: an entry that does not move is %v", problem, r.X[1])
			}
		}
	}
}

// γ|x₀ − x₁| moves each of b = (5, 1) towards the other by γ.
func TestTermsSolvePenaltyMatrix(t *testing.T) {
	s := start(t, hooks{})
	const sparse = `{"format": "csr", "shape": [1, 2], "data": [1, -1], "indices": [0, 1], "indptr": [0, 2]}`
	fit := func(d string) []string {
		return []string{`{"A": ` + identity + `, "b": [5, 1], "gamma": 1, "penalty_matrix": ` + d + `}`}
	}
	// A table is standardised, which must not change the penalty.
	table := func(d string) []string {
		return []string{"data", "u,v,y\n1,0,5\n0,1,1\n", "target", "y", "intercept", "false", "gamma", "1", "penalty_matrix", d}
	}
	for _, problem := range [][]string{
		fit("[[1, -1]]"), fit(sparse), fit(s.reference(sparse)),
		table(`[{"v": -1, "u": 1}]`), table("v,u\n-1,1\n"), table(s.reference("v,u\n-1,1\n")),
		{"quadratic.Q", labelledQ, "quadratic.c", "[-5, -1]", "gamma", "1", "penalty_matrix", "gas,oil\n-1,1\n"},
	} {
		for _, r := range s.solveBothWays(problem...) {
			r.is(t, 4, 2)
		}
	}
}

// The means of a and b are 6 and 2, and each has two rows, so γ = 2 moves each by 1. The shop adds 1.
func TestTermsSolveFusedLevels(t *testing.T) {
	const table = "kind,shop,y\na,p,5.5\na,q,6.5\nb,p,1.5\nb,q,2.5\n"
	for _, r := range start(t, hooks{}).solveBothWays("data", table, "target", "y", "gamma", "2", "penalty_matrix", `[{"kind=a": 1, "kind=b": -1}]`) {
		if !slices.Equal(r.FeatureNames, []string{"kind=a", "kind=b", "shop=q"}) {
			t.Fatalf("the features are %v", r.FeatureNames)
		}
		// Only the sums of the intercept and a level are determined.
		r.X[0], r.X[1] = r.X[0]+r.Intercept, r.X[1]+r.Intercept
		r.is(t, 4.5, 2.5, 1)
	}
}

// With F = (1, 2), I + FFᵀ is [[2, 2], [2, 5]], which takes (1, 2) to (6, 12).
func TestTermsSolveFactors(t *testing.T) {
	s := start(t, hooks{})
	const sparse, file = `{"format": "coo", "shape": [2, 1], "data": [1, 2], "row": [0, 1], "col": [0, 0]}`, "asset,market\ngas,2\noil,1\n"
	plain := func(f string) []string {
		return []string{`{"quadratic": {"Q": ` + identity + `, "c": [-6, -12], "factors": ` + f + `}}`}
	}
	labelled := func(f string) []string {
		return []string{"quadratic.Q", labelledQ, "quadratic.c", `{"gas": -12, "oil": -6}`, "quadratic.factors", f}
	}
	for _, problem := range [][]string{plain("[[1], [2]]"), plain(sparse), plain(s.reference(sparse)), labelled(file), labelled(s.reference(file))} {
		for _, r := range s.solveBothWays(problem...) {
			r.is(t, 1, 2)
		}
	}
}

// With Q = I, each x is its column's negative.
func TestTermsSolveBatchOfC(t *testing.T) {
	s := start(t, hooks{})
	const sparse = `{"format": "csc", "shape": [2, 3], "data": [-1, -2, -3, -4], "indices": [0, 1, 0, 1], "indptr": [0, 2, 3, 4]}`
	const file = "asset,low,mid,high\ngas,-2,0,-4\noil,-1,-3,0\n"
	plain := func(c string) []string {
		return []string{`{"quadratic": {"Q": ` + identity + `, "c_batch": ` + c + `}}`}
	}
	labelled := func(c string) []string { return []string{"quadratic.Q", labelledQ, "quadratic.c_batch", c} }
	for _, problem := range [][]string{plain("[[-1, -3, 0], [-2, 0, -4]]"), plain(sparse), plain(s.reference(sparse)), labelled(file), labelled(s.reference(file))} {
		for _, r := range s.solveBothWays(problem...) {
			if len(r.Solutions) != 3 || (r.Solutions[2].Name == "high") != (len(problem) > 1) {
				t.Fatalf("%q gave %+v", problem, r)
			}
			r.Solutions[0].is(t, 1, 2)
			r.Solutions[1].is(t, 3, 0)
			r.Solutions[2].is(t, 0, 4)
		}
	}

	job := s.finished(s.postForm(202, "/v1/jobs", labelled(file)))
	s.call(200, "GET "+job+"/result?format=csv", "").mentions(",name\n", ",low\n", ",high\n")
	if array := s.call(200, "GET "+job+"/result?format=npy", "").body; !bytes.Contains(array, []byte("(3, 2)")) {
		t.Errorf("the array is %q", array)
	}
	s.call(409, "GET "+job+"/plots/path", "").mentions("batch")
	s.call(200, "GET "+job+"/plots/convergence", "").mentions("<svg")
	s.call(200, "GET "+job+"/plots/coefficients?at=1", "").mentions("<svg")
}

// The 0.7-quantile of five values is the fourth, which is 4 at x = 0 and 14 at x = 1.
func TestTermsSolveQuantileAndPredict(t *testing.T) {
	s := start(t, hooks{})
	const table = "x,y\n0,1\n0,2\n0,3\n0,4\n0,50\n1,11\n1,12\n1,13\n1,14\n1,90\n"
	parts := []string{"data", table, "target", "y", "loss", "quantile", "quantile", "0.7"}
	for _, r := range s.solveBothWays(parts...) {
		r.X = append(r.X, r.Intercept)
		r.is(t, 10, 4)
	}
	for _, r := range s.solveBothWays(`{"A": [[1], [1], [1]], "b": [1, 2, 9], "loss": "quantile"}`) {
		r.is(t, 2)
	}

	saved := s.postForm(200, "/v1/solve?format=model", parts)
	saved.mentions(`"quantile":0.7`)
	job := strings.TrimPrefix(s.finished(s.postForm(202, "/v1/jobs", parts)), "/v1/jobs/")
	for _, model := range []string{string(saved.body), `{"job": "` + job + `"}`} {
		got := decoded[struct {
			Predictions []float64
			Scores      struct {
				MeanLoss float64 `json:"mean_loss"`
			}
		}](s.postForm(200, "/v1/predict", []string{"model", model, "data", "x,y\n0,6\n2,23\n"}))
		// One target is 2 above its prediction, and the other 1 below.
		if !areClose(append(got.Predictions, got.Scores.MeanLoss), 4, 24, (0.7*2+0.3*1)/2) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestTermsAreRefusedByName(t *testing.T) {
	s := start(t, hooks{configure: func(c *Config) { c.Limits.ResultEntries = 35 }})
	for _, path := range []string{"/v1/solve", "/v1/jobs"} {
		for _, c := range [][]string{
			{"gamma", "penalty_center", "[1, 2]"},
			{"gamma", "penalty_matrix", "[[1, -1]]"},
			{"penalty_matrix", "gamma", "1", "penalty_matrix", "oil,coal\n1,-1\n"},
			{"penalty_center", "gamma", "1", "penalty_center", "asset,held\noil,1\ncoal,2\n"},
			{"quadratic.factors", "quadratic.factors", "asset,market\noil,1\ncoal,2\n"},
			{"quadratic.c_batch", "quadratic.c_batch", "[[1], [2]]", "quadratic.c", "[1, 2]"},
			{"quadratic.c_batch", "quadratic.c_batch", "[[1], [2]]", "path", "{}"},
			{"quantile", "quantile", "0.5"},
		} {
			s.postForm(422, path, append(c[1:], "quadratic.Q", labelledQ)).mentions(`"field":"` + c[0] + `"`)
		}
		s.postForm(413, path, []string{"quadratic.Q", labelledQ, "quadratic.c_batch", identity}).mentions("2 solutions")
		s.postForm(404, path, []string{"quadratic.Q", labelledQ, "quadratic.factors", `{"id": "none"}`}).mentions(`"field":"quadratic.factors.id"`)
	}
}
