package request

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
)

func TestEveryDeclaredMatrixIsListedWithItsPlace(t *testing.T) {
	var check func(g *group)
	check = func(g *group) {
		for _, f := range g.fields {
			if f.members != nil {
				check(f.members)
			}
			if f.Type != reflect.TypeFor[*engine.Matrix]() {
				continue
			}
			if matrixAt(f.path).slot == nil {
				t.Fatalf("matrixFields lacks %s", f.path)
			}
			d := newDecoder(problemSchema, DefaultLimits())
			if slot := d.matrixSlot(f.path); slot != d.root.FieldByIndex(f.Index).Addr().Interface() {
				t.Errorf("%s has another field's place", f.path)
			}
		}
	}
	check(problemSchema.group)
}

func TestAnyMatrixMayBeDenseSparseOrStored(t *testing.T) {
	stored := must(store("[[1, 0], [2, 3]]", nil))
	load := func(_, _ string) (*Matrix, error) { return stored, nil }
	for _, f := range matrixFields {
		for _, value := range []string{`[[1, 0], [2, 3]]`, `{"format": "coo", "shape": [2, 2], "data": [1, 2, 3], "row": [0, 1, 1], "col": [0, 0, 1]}`, `{"id": "m"}`} {
			member := fmt.Sprintf("%q: %s", f.path, value)
			if object, name, isMember := strings.Cut(f.path, "."); isMember {
				member = fmt.Sprintf("%q: {%q: %s}", object, name, value)
			}
			for contentType, body := range map[string]string{"": `{"gamma": 1, ` + member + "}", formType: form("gamma", "1", f.path, value)} {
				sent := must(Decode(strings.NewReader(body), contentType, DefaultLimits(), load))
				whole := must(sent.Resolve(nil))
				if got := denseRows(*f.slot(&whole.Problem)); got != "[[1 0] [2 3]]" || len(whole.Matrices()) != 1 {
					t.Errorf("%s gave %s", body, got)
				}
				if isStored := strings.Contains(value, "id"); isStored != (sent.Matrices() == nil) {
					t.Errorf("%s left the request %d matrices", body, len(sent.Matrices()))
				}
			}
		}
	}
}

// assets is a labelled Q, and codes one whose labels are numbers.
const (
	assets = ",AAA,BBB,CCC\nAAA,1,0,0\nBBB,0,2,0\nCCC,0,0,3\n"
	codes  = ",7203,6758,9984\n7203,1,0,0\n6758,0,2,0\n9984,0,0,3\n"
)

// besideQ spells what becomes of a file for the matrix at path, or its refusal. It wants the same of a stored copy.
func besideQ(t *testing.T, q, path, file string, parts ...string) string {
	t.Helper()
	outcome := func(value string) string {
		body := form(slices.Concat([]string{"quadratic.Q", q, path, value}, parts)...)
		r, err := Decode(strings.NewReader(body), formType, DefaultLimits(), func(_, _ string) (*Matrix, error) {
			m, err := store(file, nil)
			return m, fault.Within(path, err)
		})
		if err == nil {
			r = must(r.Resolve(nil))
			err = r.Validate()
		}
		if err != nil {
			return err.Error()
		}
		// A stored matrix has its file's warnings among its notes.
		warnings := slices.DeleteFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "left out column") })
		return fmt.Sprint(denseRows(*r.matrixSlot(path)), " ", r.Problem.Quadratic.C, r.Problem.PenaltyCenter, warnings, " names", r.BatchNames)
	}
	sent := outcome(file)
	if stored := outcome(`{"id": "m"}`); stored != sent {
		t.Errorf("%s %q\ngave %s\nbut stored %s", path, file, sent, stored)
	}
	return sent
}

func TestRowsAreMatchedWithALabelledQ(t *testing.T) {
	const rows, unlabelled = "[[0.5 2] [3 4] [5 7]]", "[[1, 0, 0], [0, 2, 0], [0, 0, 3]]"
	const plain, shuffled = rows + " [] [] []", "CCC,5,7\nAAA,0.5,2\nBBB,3,4\n"
	for _, c := range [][]string{
		{plain, assets, "asset,u,v\n" + shuffled},
		{plain, assets, ",u,v\n" + shuffled},
		{plain, assets, ",0,1\n" + shuffled},
		{plain, assets, ",0.1,10\n" + shuffled},
		{"if it is a header of numbers, leave its first cell empty", assets, "asset,0.1,10\n" + shuffled},
		{`found the missing value ""`, assets, ",0.1,10\n1,5,7\n3,2,2\n"},
		{plain, assets, shuffled},
		{plain, assets, "\"u\" \"v\"\n\"CCC\" 5 7\n\"AAA\" 0.5 2\n\"BBB\" 3 4\n"},
		{plain, assets, "Asset;u;v\nccc;5;7\naaa;0,5;2\nbbb;3;4\n"},
		{plain, assets, ",asset,u,v\n0,CCC,5,7\n1,AAA,0.5,2\n2,BBB,3,4\n"},
		{plain, assets, `[{"asset": "CCC", "u": 5, "v": 7}, {"asset": "AAA", "u": 0.5, "v": 2}, {"asset": "BBB", "u": 3, "v": 4}]`},
		{plain, assets, "u,v\n0.5,2\n3,4\n5,7\n"},
		{plain, assets, ",u,v\n0,0.5,2\n1,3,4\n2,5,7\n"},
		{plain, unlabelled, "asset,u,v\nCCC,0.5,2\nAAA,3,4\nBBB,5,7\n"},
		{"[[1] [2] [4]]", assets, "asset,beta\nCCC,4\nAAA,1\nBBB,2\n"},
		{plain, codes, ",u,v\n9984,5,7\n7203,0.5,2\n6758,3,4\n"},
		{rows + ` [] [] [PATH: took column "code" for the labels`, codes, "code,u,v\n9984,5,7\n7203,0.5,2\n6758,3,4\n"},
		{`PATH: used column "code" as data`, unlabelled, "code,u,v\n9984,5,7\n7203,0.5,2\n6758,3,4\n"},
		{`PATH: unknown feature "9985"`, codes, "code,u,v\n9985,5,7\n7203,0.5,2\n6758,3,4\n"},
		{`PATH: unknown feature "CCD"; did you mean "CCC"`, assets, "asset,u,v\nCCD,5,7\nAAA,1,2\nBBB,3,4\n"},
		{`PATH: unknown feature "DDD"`, assets, "asset,u,v\nDDD,1,1\n" + shuffled},
		{`PATH: found no single row for "BBB"`, assets, "asset,u,v\nCCC,5,7\nAAA,1,2\n"},
		{`PATH: found no single row for "AAA"`, assets, ",u,v\nAAA,1,1\n" + shuffled},
		{"PATH: found 4 rows for 3 variables", assets, ",u,v\naaa,1,1\n" + shuffled},
		{"transpose it", assets, "factor,AAA,BBB,CCC\nu,1,3,5\nv,2,4,7\n"},
		{"transpose it", assets, "AAA,BBB,CCC\n1,3,5\n2,4,7\n"},
		{"[PATH: took its rows for the variables", assets, "AAA,BBB,CCC\n1,3,5\n2,4,7\n0,0,1\n"},
		{"PATH has 2 rows; expected 3", assets, "[[1], [2]]"},
		{`column 3 ("v")`, assets, "asset,u,v\nCCC,5,\nAAA,1,2\nBBB,3,4\n"},
	} {
		for _, path := range []string{"quadratic.factors", "quadratic.c_batch"} {
			if got, want := besideQ(t, c[1], path, c[2]), strings.ReplaceAll(c[0], "PATH", path); !strings.Contains(got, want) {
				t.Errorf("%q\ngave %s\nwant %s", c[2], got, want)
			}
		}
	}
}

func TestTheTermsOfAQuadraticAgreeOnItsLabels(t *testing.T) {
	const d, factors, batch = "penalty_matrix", "quadratic.factors", "quadratic.c_batch"
	for _, c := range [][]string{
		{"names[low high]", assets, batch, "asset,low,high\nCCC,5,7\nAAA,1,2\nBBB,3,4\n"},
		{"names[low high]", codes, batch, "code,low,high\n9984,5,7\n7203,1,2\n6758,3,4\n"},
		{"names[0.5 2.0]", assets, batch, ",0.5,2.0\nCCC,5,7\nAAA,1,2\nBBB,3,4\n"},
		{"names[]", assets, factors, "asset,u,v\nCCC,5,7\nAAA,1,2\nBBB,3,4\n"},
		{"[[-1 0 1]] [] [0 2 1]", assets, d, "CCC,AAA\n1,-1\n", "gamma", "1", "penalty_center", "asset,held\nCCC,1\nBBB,2\n"},
		{`penalty_matrix: unknown feature "DDD"`, assets, d, "DDD,AAA\n1,-1\n", "gamma", "1"},
		{`penalty_center: unknown feature "DDD"`, assets, d, "[[1, 2, 3]]", "gamma", "1", "penalty_center", "asset,held\nDDD,1\nBBB,2\n"},
		// Without labels of its own, Q goes with the factors.
		{"[[1] [2]] [4 3] [5 0]", "[[1, 0], [0, 1]]", factors, ",u\nB,1\nA,2\n", "quadratic.c", ",c\nA,3\nB,4\n", "gamma", "1", "penalty_center", `{"B": 5}`},
		{"[[4] [3]]", "[[1, 0], [0, 1]]", batch, ",c\nA,3\nB,4\n", factors, ",u\nB,1\nA,2\n"},
	} {
		if got := besideQ(t, c[1], c[2], c[3], c[4:]...); !strings.Contains(got, c[0]) {
			t.Errorf("%q\ngave %s\nwant %s", c[2:], got, c[0])
		}
	}
}

func TestEachColumnOfCCountsInTheResultSize(t *testing.T) {
	r := must(decodeJSON(`{"quadratic": {"Q": [[1, 0], [0, 1]], "c_batch": [[1, 2, 3], [4, 5, 6]]}}`))
	const size = 3 * (numbersPerSolution + 2)
	if err := r.CheckResultSize(size); err != nil {
		t.Error(err)
	}
	faulttest.Want(t, r.CheckResultSize(size-1), fault.TooLarge, "3 solutions of 2 columns")
}
