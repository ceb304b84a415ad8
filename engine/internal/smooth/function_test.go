package smooth_test

import (
	"math"
	"slices"
	"testing"

	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/enginetest"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
)

const n = enginetest.N

var (
	start, direction = enginetest.Normals(10, n, 0.3), enginetest.Normals(11, n, 1)
	all, some        = design.Sequence(n), []int{6, 1, n - 1, 3}
)

func gradientAt(f smooth.Function, x []float64) []float64 {
	g := make([]float64, len(x))
	f.MoveTo(x)
	f.Gradient(nil, g)
	return g
}

// differences returns the gradient and the Hessian by central differences, and leaves f at x.
func differences(f smooth.Function, x []float64) (g []float64, hessian enginetest.Table) {
	const h = 1e-6
	for j := range x {
		unit := enginetest.Spread(n, []int{j}, []float64{1})
		above := gradientAt(f, enginetest.Along(x, h, unit))
		value := f.Value()
		change := enginetest.Along(above, -1, gradientAt(f, enginetest.Along(x, -h, unit)))
		g = append(g, (value-f.Value())/(2*h))
		hessian = append(hessian, enginetest.Along(make([]float64, n), 1/(2*h), change))
	}
	f.MoveTo(x)
	return g, hessian
}

func stepOf(f smooth.Function, length float64) *smooth.Step {
	return &smooth.Step{
		Which: all, By: enginetest.Along(make([]float64, n), length, direction), To: enginetest.Along(f.Point().X, length, direction),
	}
}

func hessianOn(f smooth.Function, which []int) smooth.Hessian {
	h := f.NewHessian()
	h.Update(0)
	h.Select(which)
	return h
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		f, partial := newFunction(t), make([]float64, n)
		want, _ := differences(f, start)
		f.Gradient(some, partial)
		enginetest.Near(t, "partial gradient", 1e-6, enginetest.Pick(partial, some), enginetest.Pick(want, some)...)
		enginetest.Near(t, "gradient", 1e-6, gradientAt(f, start), want...)
	})
}

func TestTryPredictsAndOnlyAcceptMoves(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		f, other := newFunction(t), newFunction(t)
		g := gradientAt(f, start)
		before, step := f.Value(), stepOf(f, 0.1)
		const tiny = 1e-14 // a difference of values would keep about one digit
		enginetest.Near(t, "slope of a tiny step", 1e-6, []float64{f.Try(stepOf(f, tiny)) / tiny}, enginetest.Dot(g, direction))
		change, want := f.Try(step), gradientAt(other, step.To)
		enginetest.Near(t, "change and value", 1e-11, []float64{change, f.Value()}, other.Value()-before, before)
		enginetest.Near(t, "point after Try", 0, f.Point().X, start...)
		f.Accept(step)
		f.Gradient(nil, g)
		enginetest.Near(t, "point after Accept", 0, f.Point().X, step.To...)
		enginetest.Near(t, "gradient after Accept", 1e-11, g, want...)
		f.Refresh(0)
		enginetest.Near(t, "value after Refresh", 1e-13, []float64{f.Value()}, other.Value())
	})
}

func TestEveryViewOfTheHessianMatchesFiniteDifferences(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		f, k := newFunction(t), len(some)
		_, whole := differences(f, start)
		want := enginetest.Table(enginetest.Pick(enginetest.Table(enginetest.Pick(whole, some)).Transposed(), some))
		h, v, out, rows := hessianOn(f, some), direction[:k], make([]float64, k), enginetest.Zeros(k-1, k)
		h.Product(v, out)
		enginetest.Near(t, "Product", 1e-6, out, want.Times(v)...)
		enginetest.Near(t, "Curvature", 1e-10, []float64{h.Curvature(v)}, enginetest.Dot(v, out))
		h.Rows(1, rows)
		for i, row := range rows {
			enginetest.Near(t, "Rows", 1e-6, row[:i+2], want[i+1][:i+2]...)
		}
		h.Diagonal(out)
		for i := range out {
			if _, isCox := f.(*smooth.Joint); isCox && want[i][i] < out[i] && out[i] < 1.2*want[i][i] {
				continue
			}
			enginetest.Near(t, "Diagonal", 1e-6, out[i:i+1], want[i][i])
		}
		if root, ok := h.(smooth.Root); ok && f.Traits().Convex {
			columns := enginetest.Zeros(k, root.RootRows())
			for i, j := range some {
				root.DataColumn(j, columns[i])
				root.Weigh(columns[i])
			}
			for i, column := range columns {
				enginetest.Near(t, "JᵀJ", 1e-6, columns.Times(column), want[i]...)
			}
		}
		if s, ok := h.(smooth.Sparse); ok {
			var below sparse.Lines
			if s.Form(1, &below, out) || !s.Form(k*k, &below, out) {
				t.Fatal("Form does not succeed just when the entries fit")
			}
			for j := range k {
				column, line := enginetest.Spread(k, []int{j}, out[j:]), below.Line(j)
				for e, i := range line.Index {
					column[i] = line.Value[e]
				}
				enginetest.Near(t, "Form", 1e-6, column[j:], want[j][j:]...)
			}
		}
	})
}

func TestHessiansDoNotDisturbEachOther(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		f, v := newFunction(t), direction[:len(some)]
		f.MoveTo(start)
		h, other, before, after := hessianOn(f, some), f.NewHessian(), slices.Clone(v), slices.Clone(v)
		h.Product(v, before)
		other.Update(1)
		other.Select(all)
		other.Product(direction, make([]float64, n))
		f.Try(stepOf(f, 0.1))
		h.Product(v, after)
		enginetest.Near(t, "Product", 0, after, before...)
	})
}

func TestStalenessBoundsTheChangeOfCurvature(t *testing.T) {
	enginetest.ForFunctions(t, func(t *testing.T, newFunction enginetest.Maker) {
		f := newFunction(t)
		f.MoveTo(start)
		old := hessianOn(f, all)
		check := func() {
			for seed := range uint64(10) {
				v, bound := enginetest.Normals(seed, n, 1), old.Staleness()
				if ratio := hessianOn(f, all).Curvature(v) / old.Curvature(v); !math.IsInf(bound, 1) && !(math.Abs(math.Log(ratio)) <= bound+1e-12) {
					t.Fatalf("curvature changed by the factor %v, at a staleness of %v", ratio, bound)
				}
			}
		}
		for range 12 {
			step := stepOf(f, 0.02)
			f.Try(step)
			f.Accept(step)
			check()
		}
		old.Update(0)
		f.MoveTo(start)
		check()
	})
}

func TestSetPreciseTurnsOnAndOff(t *testing.T) {
	// The product is 1 − 2⁻⁶⁰, which rounds to the target.
	f := enginetest.Linear(t, family.Squares{}, enginetest.Table{{1 + 0x1p-30}}, []float64{1})
	f.MoveTo([]float64{1 - 0x1p-30})
	for _, c := range []struct {
		on   bool
		want float64
	}{{true, 0x1p-121}, {false, 0}} {
		f.(smooth.Cancelling).SetPrecise(c.on)
		if f.Value() != c.want {
			t.Errorf("precise %v: value %g, want %g", c.on, f.Value(), c.want)
		}
	}
}
