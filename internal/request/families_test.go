package request

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

const patients = "arm,age,dead,kind,time\nb,50,Yes,z,3\na,60,No,B,5\nc,70,yes,a,2\na,55,No,z,9\n"

// checkForms wants the first text of each case in what its parts decode to.
func checkForms(t *testing.T, cases [][]string) {
	t.Helper()
	for _, c := range cases {
		r, err := decodeForm(form(c[1:]...))
		got := fmt.Sprint(err)
		if err == nil {
			p := r.Problem
			got = fmt.Sprint(r.FeatureNames, " b", p.B, " e", p.Events, " g", p.Groups)
		}
		if err == nil && r.Encoding != nil {
			got += fmt.Sprint(" c", r.Encoding.Classes)
		}
		if !strings.Contains(got, c[0]) {
			t.Errorf("%q\ngave %s\nwant %s", c[1:], got, c[0])
		}
	}
}

func ofPatients(want, target, loss string, parts ...string) []string {
	return append([]string{want, "data", patients, "target", target, "loss", loss, "features", "arm,age"}, parts...)
}

func TestTextTargets(t *testing.T) {
	checkForms(t, [][]string{
		ofPatients("b[2 0 1 2] e[] g[] c[B a z]", "kind", "multinomial"),
		ofPatients("b[1 0 1 0] e[] g[] c[No Yes]", "dead", "multinomial"),
		ofPatients("b[3 5 2 9] e[] g[] c[]", "time", "multinomial"),
		ofPatients("b[0 1 0 1] e[] g[] c[Yes No]", "dead", "squared_hinge", "positive_class", "no"),
		ofPatients("b[1 0 1 0] e[] g[] c[]", "dead", "binomial"),
		ofPatients("send loss=multinomial", "kind", "logistic"),
		ofPatients("send loss=multinomial", "kind", "squares"),
		ofPatients("positive_class: found with another loss", "kind", "multinomial", "positive_class", "z"),
		ofPatients("x0: found names, but multinomial", "kind", "multinomial", "x0", `{"age": 1}`),
		{"found only the label", "data", "x,y\n1,a\n2,a", "target", "y", "loss", "multinomial"},
		{"need the loss logistic", "data", "x,y\n1,a\n2,b", "target", "y", "loss", "binomial"},
		{"b[0 1] e[] g[] c[b c]", "data", ",x,y\nr,1,a\ns,2,b\nt,4,c", "target", "y", "loss", "multinomial", "sample_weights", ",w\ns,1\nt,1"},
	})
}

func TestEvents(t *testing.T) {
	checkForms(t, [][]string{
		ofPatients("[arm=b arm=c age] b[3 5 2 9] e[1 0 1 0]", "time", "cox", "events", "dead"),
		ofPatients("[arm=a arm=b arm=c age]", "time", "cox", "events", "dead", "gamma", "1"),
		ofPatients("e[1 0 0 1]", "time", "cox", "events", "[true, false, 0, 1]"),
		ofPatients("e[1 0 0 1]", "time", "cox", "events", "status\nTRUE\nFALSE\nFALSE\nTRUE\n"),
		ofPatients(`line 2, column 4 ("kind"): found "z"; expected 1, Yes or True for an event`, "time", "cox", "events", "kind"),
		{`line 3, column 2 ("s"): found "2"`, "data", "x,s,t\n1,1,3\n2,2,7", "target", "t", "events", "s"},
		{"[x] b[3 4] e[1 0]", "data", "x,s,t\n1,T,3\n2,,7\n5,F,4", "target", "t", "events", "s", "missing", "drop"},
		{"e[1 0]", "data", "x,t\n1,3\n,7\n5,4", "target", "t", "events", "1,1,0", "missing", "drop"},
		{`events: found the text "s"`, "A", "[[1]]", "events", "s"},
	})
}

func TestGroups(t *testing.T) {
	grouped := func(want, groups string) []string {
		return ofPatients(want, "time", "squares", "groups", groups, "gamma", "1")
	}
	var withNaN bytes.Buffer
	if err := report.WriteNPY(&withNaN, report.Report{Result: &engine.Result{X: []float64{0, math.NaN(), 1, 1}}}); err != nil {
		t.Fatal(err)
	}
	checkForms(t, [][]string{
		grouped("g[0 0 0 1]", "Columns"),
		grouped("g[7 7 -1 7]", "7,7,-1,7"),
		grouped("g[0 1 1 0]", `["u", "v", "v", "u"]`),
		grouped("g[0 0 0 1]", `{"arm": "treatment"}`),
		grouped("g[1 0 2 0]", `{"age": 0, "arm=b": 0}`),
		grouped("g[4 4 4 2]", "feature,group\nage,2\narm,4\n"),
		grouped("groups[1]: found 0.5", "0,0.5,1,1"),
		grouped("NaN", withNaN.String()),
		grouped("both numbers and texts", `{"arm": "a", "age": 0}`),
		grouped(`unknown feature "agee"`, `{"agee": 0}`),
		grouped("expected the word columns", "levels"),
		ofPatients("g[0 0 1]", "time", "squares", "intercept", "true", "problem", `{"groups": "columns", "gamma": 0}`),
		{"groups: found columns, but no table", "A", "[[1]]", "groups", "columns", "gamma", "1"},
	})
}

func TestOnlyTheL1RatioMayBeZero(t *testing.T) {
	if ratio := must(decodeJSON(`{"l1_ratio": 0, "gamma": 1}`)).Problem.L1Ratio; ratio == nil || *ratio != 0 {
		t.Errorf("l1_ratio is %v", ratio)
	}
	checkForms(t, [][]string{{"loss_power: found 0", "loss_power", "0"}, {"quantile: found 0", "quantile", "0"}, {"penalty_shape: found 0", "penalty_shape", "0"}})
}

func TestEachClassCountsInTheResultSize(t *testing.T) {
	r := must(decodeJSON(`{"A": [[1, 2], [3, 4], [5, 6], [7, 8]], "b": [5, 1, 5, 2], "loss": "multinomial", "gamma": [2, 1]}`))
	fit := engine.ClassFit{X: []float64{1, 2}}
	solution := engine.Result{ByClass: []engine.ClassFit{fit, fit, fit}}
	result := &engine.Result{Solutions: []engine.Result{solution, solution}}
	const size = 2 * (numbersPerSolution + 3*(numbersPerClass+2))
	if r.CheckResultSize(size) != nil || r.CheckResult(result, size) != nil || r.CheckResult(result, size-1) == nil {
		t.Errorf("the result does not count as %d numbers", size)
	}
	if err := r.CheckResultSize(size - 1); !strings.Contains(fmt.Sprint(err), "for each of 3 classes") {
		t.Errorf("got %v", err)
	}
}
