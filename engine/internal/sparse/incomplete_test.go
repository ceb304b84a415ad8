package sparse

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// normalPart loads the weighted normal matrix of a's lines, less every third,
// and returns it densely too.
func normalPart(t *testing.T, o *Ops, a Lines) (*Incomplete, *mat.Dense) {
	t.Helper()
	w, diagonal := randomVector(4, a.Length), make([]float64, a.Count)
	floats.Mul(w, w)
	var below Lines
	if !o.Normal(vectorsOf(a), a.Length, w, 16*a.Count*a.Count, &below, diagonal) {
		t.Fatal("Normal failed")
	}
	var place []int32
	var kept []float64
	lines, size := denseOf(a), 0
	for j := range a.Count {
		if place = append(place, -1); j%3 != 2 {
			place[j], kept = int32(size), append(kept, lines.RawRowView(j)...)
			size++
		}
	}
	part := mat.NewDense(size, a.Length, kept)
	var normal mat.Dense
	normal.Product(part, mat.NewDiagDense(a.Length, w), part.T())
	f := NewIncomplete(o)
	f.Restrict(below, diagonal, place, size)
	return f, &normal
}

var normalShapes = []shape{{1, 5, 2, 2, false}, {900, 700, 0, 3, false}, {200, 40, 1, 6, false}, {150, 400, 1, 30, true}}

func TestIncompleteFactorIsExactWithoutDropping(t *testing.T) {
	o := newOps(t.Context(), t, 1)
	for _, s := range normalShapes {
		f, normal := normalPart(t, o, s.matrix())
		size, _ := normal.Dims()
		v, product, solution := randomVector(5, size), output(size), make([]float64, size)
		f.Product(v, product)
		expect(t, "product", product, times(normal, v))
		if _, ok := f.Factorise(slices.Repeat([]float64{1}, size), 0, size*size, math.Inf(1)); !ok {
			t.Fatalf("%v: not factorised", s)
		}
		floats.Add(product, v)
		if f.Solve(product, solution); !floats.EqualApprox(solution, v, 1e-6) {
			t.Errorf("%v: the solution is off by %g", s, floats.Distance(solution, v, 2))
		}
	}
}

// The factor M must exceed the matrix B even if that is singular: zᵀBz ≤ zᵀMz.
func TestIncompleteFactorDominatesItsMatrix(t *testing.T) {
	o := newOps(t.Context(), t, 1)
	for _, s := range normalShapes {
		f, normal := normalPart(t, o, s.matrix())
		size, _ := normal.Dims()
		for _, tolerance := range []float64{1e-3, 0.05, 0.5} {
			if _, ok := f.Factorise(slices.Repeat([]float64{1e-13}, size), tolerance, size*size, math.Inf(1)); !ok {
				t.Fatalf("%v: not factorised", s)
			}
			r, z := times(normal, randomVector(6, size)), make([]float64, size)
			f.Solve(r, z)
			if inB, inM := floats.Dot(z, times(normal, z)), floats.Dot(z, r); !(inB > 0 && inB <= inM*(1+1e-6)) {
				t.Errorf("%v at %g: zᵀBz = %g, zᵀMz = %g", s, tolerance, inB, inM)
			}
		}
	}
}

func TestIncompleteFactorKeepsToItsLimits(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o, a := newOps(ctx, t, 1), normalShapes[3].matrix()
	f, normal := normalPart(t, o, a)
	size, _ := normal.Dims()
	factorises := func(most int, allowed float64) bool {
		_, ok := f.Factorise(slices.Repeat([]float64{1}, size), 0, most, allowed)
		return ok
	}
	forms := func(most int) bool {
		return o.Normal(vectorsOf(a), a.Length, nil, most, new(Lines), make([]float64, a.Count))
	}
	if factorises(size, 1) || factorises(size*size, 1e-9) || forms(a.Count) {
		t.Error("a limit was ignored")
	}
	if !factorises(size*size, 1) || !forms(1<<20) {
		t.Error("a failure spoilt the next attempt")
	}
	if cancel(); factorises(size*size, 1) || forms(1<<20) {
		t.Error("a stopped team carried on")
	}
}
