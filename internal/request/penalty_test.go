package request

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/fault"
)

func decodeSettings(settings string) (*Request, error) {
	return Decode(strings.NewReader(`{"A": [[1, 2]], "b": [1], `+settings+`}`), "application/json", DefaultLimits(), nil)
}

func TestAPenaltyNeedsASize(t *testing.T) {
	for _, penalty := range []string{`"l1_ratio": 0.5`, `"penalty": "mcp"`, `"groups": [1, 1]`, `"penalty_center": [1, 2]`, `"penalty_matrix": [[1, -1]]`} {
		_, err := decodeSettings(penalty + `, "ridge": 1`)
		if refusal, ok := fault.As(err); !ok || refusal.Field != "gamma" {
			t.Errorf("%s gave %v", penalty, err)
		}
		for _, size := range []string{`"gamma": 0`, `"gamma_ratio": 0.1`, `"path": {}`, `"cv": {}`} {
			if _, err := decodeSettings(penalty + ", " + size); err != nil {
				t.Errorf("%s with %s gave %v", penalty, size, err)
			}
		}
	}
}

func TestAPenaltysCentreAndMatrixGoByName(t *testing.T) {
	const d, centre, fused = "penalty_matrix", "penalty_center", `[{"g=a": 1, "g=b": -1}]`
	const all, withoutH, neither = "[g=a g=b g=c h=p h=q x] ", "[g=a g=b g=c h=q x] ", "[g=b g=c h=q x] "
	for _, c := range [][]string{
		{all + "[2 2 3 0 0 4]", "gamma", "1", centre, `{"x": 4, "g": 2, "g=c": 3}`},
		{withoutH + "[0 0 0 6 4]", "gamma", "1", centre, ",held\nx,4\nh=q,6\n", "penalty_weights", `{"h": 0}`},
		{withoutH + "[] [[1 -1 0 0 0]]", "gamma", "1", d, fused},
		{withoutH + "[] [[1 -1 0 0 0]]", "cv", "{}", d, "g=b,h=p,g=a\n-1,0,1\n"},
		{withoutH + "[1 2 3 5 6] [[1 -1 0 0 7]]", "gamma", "1", d, "[[1, -1, 0, 0, 0, 7]]", centre, "[1, 2, 3, 4, 5, 6]"},
		{withoutH + "[] [[1 1 1 0 0]]", "gamma", "1", d, `[{"g": 1}]`, "l1_ratio", "1"},
		{withoutH + "[] [[1 -1 0 0 0]]", "gamma", "1", d, fused, "l1_ratio", "0.5", "l2_weights", `{"h": 0}`},
		{withoutH + "[] [[1 0 0 0 2] [3 0 0 0 4] [5 0 0 0 1] [9 0 0 0 7]]", "gamma", "1", d, "term,g=a,x\nu,1,2\nv,3,4\nw,5,1\nTotal,9,7\n"},
		{all + "[] [[1 -1 0 0 0 0]]", "gamma", "1", d, fused, "l1_ratio", "0.5"},
		{all + "[] [[1 -1 0 0 0 0]]", "gamma", "1", d, fused, "ridge", "1"},
		{neither + "[] [[-1 0 0 0]]", "gamma", "0", d, fused},
		{neither + "[] [[0 0 0 2]]", "gamma", "1", d, `[{"x": 2}]`},
		{neither + "[] [[0 0 0 2]]", "gamma", "1", d, "[[0, 0, 0, 2]]"},
		{`no entry for the level "a" of "g"`, "gamma", "1", d, "[[1, -1, 0, 0]]"},
		{`penalty_matrix: unknown feature "g=d"`, "gamma", "1", d, `[{"g=d": 1}]`},
		{`penalty_center: unknown feature "z"`, "gamma", "1", centre, `{"z": 1}`},
	} {
		r, err := decodeForm(form(append(c[1:], "data", twoFactors, "target", "y", "features", "g,h,x")...))
		if err == nil {
			err = r.Validate()
		}
		got := fmt.Sprint(err)
		if err == nil {
			if got = fmt.Sprint(r.FeatureNames, r.Problem.PenaltyCenter); r.Problem.PenaltyMatrix != nil {
				got += " " + denseRows(r.Problem.PenaltyMatrix)
			}
		}
		if !strings.Contains(got, c[0]) {
			t.Errorf("%q gave %s, want %s", c[1:], got, c[0])
		}
	}
}

func TestL2WeightsAreOneNumberOrAList(t *testing.T) {
	for text, want := range map[string][]float64{"1": {1}, "[0, 2]": {0, 2}} {
		if r, err := decodeSettings(`"l2_weights": ` + text); err != nil || !slices.Equal(r.Problem.L2Weights, want) {
			t.Errorf("%s gave %+v, %v", text, r, err)
		}
	}
}
