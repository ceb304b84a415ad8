// Package enginetest holds the seeded problems and plain-loop oracles that the
// tests of the engine's parts share.
package enginetest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// Team returns a team that lasts as long as the test.
func Team(t testing.TB) *team.Team {
	threads := team.Join(t.Context(), 1)
	t.Cleanup(threads.Leave)
	return threads
}

// Normals returns n normal numbers of that deviation.
func Normals(seed uint64, n int, deviation float64) []float64 {
	rng, v := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for i := range v {
		v[i] = deviation * rng.NormFloat64()
	}
	return v
}

// Weights returns n sample weights, some of them 0.
func Weights(n int) []float64 { return slices.Repeat([]float64{1, 2.5, 0, 0.5}, n)[:n] }

// Dot is u·v.
func Dot(u, v []float64) (sum float64) {
	for i := range u {
		sum += u[i] * v[i]
	}
	return sum
}

// Along returns x + step·v.
func Along(x []float64, step float64, v []float64) []float64 {
	out := slices.Clone(x)
	for i := range out {
		out[i] += step * v[i]
	}
	return out
}

// Pick returns v at which.
func Pick[T any](v []T, which []int) (out []T) {
	for _, j := range which {
		out = append(out, v[j])
	}
	return out
}

// Spread returns n entries: those of packed at which, and 0 elsewhere.
func Spread(n int, which []int, packed []float64) []float64 {
	out := make([]float64, n)
	for k, j := range which {
		out[j] = packed[k]
	}
	return out
}

// Near requires each entry of got to be within tol·(1 + |want|) of want's.
func Near(t testing.TB, what string, tol float64, got []float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tol*(1+math.Abs(want[i]))) {
			t.Fatalf("%s[%d] is %v, want %v", what, i, got[i], want[i])
		}
	}
}

// Table is a matrix by rows.
type Table [][]float64

// Zeros returns an m × n table.
func Zeros(m, n int) (a Table) {
	for range m {
		a = append(a, make([]float64, n))
	}
	return a
}

// Random returns an m × n table, about a third of it 0.
func Random(seed uint64, m, n int) Table {
	a := Zeros(m, n)
	for k, v := range Normals(seed, m*n, 1) {
		if math.Abs(v) > 0.4 {
			a[k/n][k%n] = v
		}
	}
	return a
}

// Transposed returns Aᵀ.
func (a Table) Transposed() Table {
	out := Zeros(len(a[0]), len(a))
	for i, row := range a {
		for j, v := range row {
			out[j][i] = v
		}
	}
	return out
}

// Times returns Av.
func (a Table) Times(v []float64) (out []float64) {
	for _, row := range a {
		out = append(out, Dot(row, v))
	}
	return out
}

// Gram returns A·diag(w)·Aᵀ.
func (a Table) Gram(w []float64) Table {
	out := Zeros(len(a), len(a))
	for i := range a {
		for j := range a {
			for k, weight := range w {
				out[i][j] += weight * (a[i][k] * a[j][k])
			}
		}
	}
	return out
}

// Layout is a way to store a table.
type Layout struct{ Sparse, ByRows bool }

// Source stores a copy of the table.
func (a Table) Source(layout Layout) design.Source {
	if !layout.ByRows {
		a = a.Transposed()
	}
	lines := sparse.Lines{Count: len(a), Length: len(a[0])}
	if !layout.Sparse {
		lines.Value = slices.Concat(a...)
		return design.Source{Lines: lines, ByRows: layout.ByRows}
	}
	lines.Start = []int{0}
	for _, line := range a {
		for i, v := range line {
			if v != 0 {
				lines.Index, lines.Value = append(lines.Index, int32(i)), append(lines.Value, v)
			}
		}
		lines.Start = append(lines.Start, len(lines.Value))
	}
	return design.Source{Lines: lines, ByRows: layout.ByRows}
}

// Linear returns the model of a and b, with no intercept or weights.
func Linear(t testing.TB, loss family.Family, a Table, b []float64) smooth.Function {
	return newLinear(t, smooth.LinearData{A: design.New(Team(t), a.Source(Layout{}), false), Family: loss}, b)
}

func newLinear(t testing.TB, data smooth.LinearData, b []float64) smooth.Function {
	f, _, err := smooth.NewLinear(Team(t), data, b)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Joint returns the model of a and b with Weights, and intercepts if it has several classes.
// Every third row is censored.
func Joint(t testing.TB, loss family.Joint, source design.Source, b []float64, width int) smooth.Function {
	threads, m := Team(t), len(b)
	a, rows := design.New(threads, source, true), family.Rows{B: b, Weights: Weights(m), Width: width}
	for i := range m {
		rows.Events = append(rows.Events, float64(min(i%3, 1)))
	}
	if err := a.Survey(design.Survey{Weights: rows.Weights, Centre: true}, make([]float64, m), make([]float64, a.Cols)); err != nil {
		t.Fatal(err)
	}
	return smooth.NewJoint(threads, design.NewKronecker(a, width, width > 1), loss.Bind(threads, rows), rows.Weights, nil, nil)
}

// Quadratic returns xᵀQx/2 + cᵀx.
func Quadratic(t testing.TB, q Table, c []float64) smooth.Function {
	threads := Team(t)
	return smooth.NewQuadratic(threads, design.New(threads, q.Source(Layout{}), false), nil, c)
}

// N is the number of coordinates of each of the Functions.
const N = 8

// A Maker returns a new copy of one function.
type Maker func(testing.TB) smooth.Function

// Functions returns, by name, each family but the multinomial, dense and sparse, a quadratic and a
// caller's function. All have a minimiser, and only Cauchy's are not convex.
func Functions() map[string]Maker {
	const m = 60
	a, c := Random(1, m, N-1), Normals(2, N, 5)
	q := Random(3, N, m).Gram(Weights(m))
	all := map[string]Maker{
		"quadratic": func(t testing.TB) smooth.Function { return Quadratic(t, q, c) },
		"custom": func(t testing.TB) smooth.Function {
			return smooth.NewCustom(Team(t), quartic(q, c), make([]float64, N))
		},
	}
	for _, name := range family.Names(func(family.Traits) bool { return true }) {
		loss, b := family.Named(name, family.Parameters{Scale: 1, Power: 1.5}), Normals(4, m, 2)
		for i := range b {
			b[i] = math.Floor(math.Abs(b[i]))
		}
		if _, ok := loss.(family.Classifier); ok {
			for i := range b {
				b[i] = math.Copysign(1, b[i]-0.5)
			}
		}
		for i := 0; i < m && name == "binomial"; i++ {
			b[i] = min(b[i], 2) / 2
		}
		if name == "multinomial" { // Its Hessian is always singular.
			continue
		}
		for storage, layout := range map[string]Layout{" dense": {}, " sparse": {Sparse: true, ByRows: true}} {
			all[name+storage] = func(t testing.TB) smooth.Function {
				if loss, ok := loss.(family.Joint); ok {
					return Joint(t, loss, Random(1, m, N).Source(layout), b, 1)
				}
				survey := design.Survey{Weights: Weights(m), Centre: true}
				return newLinear(t, smooth.LinearData{A: design.New(Team(t), a.Source(layout), true), Family: loss.(family.Family), Survey: survey}, b)
			}
		}
	}
	return all
}

// quartic is xᵀQx/2 + cᵀx + Σ xⱼ⁴.
func quartic(q Table, c []float64) smooth.Callbacks {
	return smooth.Callbacks{
		Value: func(x []float64) float64 {
			sum := Dot(x, q.Times(x))/2 + Dot(c, x)
			for _, v := range x {
				sum += v * v * v * v
			}
			return sum
		},
		Gradient: func(g, x []float64) {
			for j, v := range x {
				g[j] = Dot(q[j], x) + c[j] + 4*v*v*v
			}
		},
		HessianProduct: func(dst, x, v []float64) {
			for j := range x {
				dst[j] = Dot(q[j], v) + 12*x[j]*x[j]*v[j]
			}
		},
	}
}

// ForFunctions runs the test on each of the Functions.
func ForFunctions(t *testing.T, test func(*testing.T, Maker)) {
	for name, newFunction := range Functions() {
		t.Run(name, func(t *testing.T) { test(t, newFunction) })
	}
}

// Penalty returns a penalty that treats n coordinates alike, in the box ±width.
func Penalty(n int, gamma, ridge, width float64) *penalty.Penalty {
	fill := func(v float64) []float64 { return slices.Repeat([]float64{v}, n) }
	p := &penalty.Penalty{Gamma: gamma, Weight: fill(1), Lower: fill(-width), Upper: fill(width)}
	if ridge > 0 {
		p.Ridge = fill(ridge)
	}
	return p
}

// Objective returns f with such a Penalty, at 0.
func Objective(t testing.TB, f smooth.Function, gamma, ridge, width float64) *objective.Objective {
	o := objective.New(Team(t), f, nil)
	o.SetPenalty(Penalty(len(o.X), gamma, ridge, width))
	o.MoveTo(make([]float64, len(o.X)))
	return o
}
