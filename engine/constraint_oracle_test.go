package engine_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/engine"
)

// A limited trial has constraints. Its rows begin with the sum's, if it has one.
type limited struct {
	trial
	rows     table
	from, to []float64
}

// limit adds up to so many rows. If isFeasible, they hold at some point within the bounds, often with equality.
func (c trial) limit(most int, isFeasible bool) limited {
	rng, n, l := seeded(c.seed+2<<32), len(c.a[0]), limited{trial: c}
	small := func() float64 { return float64(rng.IntN(5) - 2) }
	inside, entry := drawn(n, small), oneOf(rng, small, rng.NormFloat64)
	for j := range inside {
		inside[j] = min(max(inside[j]/2, pick(c.Lower, j, math.Inf(-1))), pick(c.Upper, j, math.Inf(1)))
	}
	hasSum := rng.IntN(2) == 0
	for i := range 1 + rng.IntN(most) {
		row, inf := drawn(n, entry), math.Inf(1)
		room := oneOf(rng, [][2]float64{{0, 0}, {0, inf}, {-inf, 0}, {-0.5, inf}, {-inf, 1}, {-1, 0.25}, {-inf, inf}}...)
		switch {
		case i == 0 && hasSum:
			row, room = slices.Repeat([]float64{1}, n), [2]float64{}
		case i > 0 && rng.IntN(4) == 0:
			row = slices.Clone(l.rows[rng.IntN(i)])
			scale(oneOf(rng, 1.0, -1, 2), row)
		}
		value := table{row}.times(inside)[0]
		if !isFeasible {
			value += small()
		}
		l.rows, l.from, l.to = append(l.rows, row), append(l.from, value+room[0]), append(l.to, value+room[1])
	}
	if hasSum {
		l.Sum = new(l.from[0])
	}
	return l
}

func (l limited) solve(t testing.TB, options engine.Options) *engine.Result {
	t.Helper()
	first := 0
	if l.Sum != nil {
		first = 1
	}
	if len(l.rows) > first {
		l.Constraints = &engine.Constraints{A: l.rows[first:].matrix(t, layouts[l.seed%4]), Lower: l.from[first:], Upper: l.to[first:]}
	}
	return l.trial.solve(t, options)
}

// excess is the worst of x over a row, as a share of the row's terms plus floor.
func (l limited) excess(x []float64, floor float64) (worst float64) {
	for i, value := range l.rows.times(x) {
		if over := max(l.from[i]-value, value-l.to[i]); over > 0 {
			worst = max(worst, over/(floor+l.size(i, x)))
		}
	}
	return worst
}

func (l limited) size(i int, x []float64) (sum float64) {
	for j, v := range x {
		sum += math.Abs(l.rows[i][j] * v)
	}
	return sum
}

// requireOptimal checks the conditions of Karush, Kuhn and Tucker with the result's own multipliers.
func (l limited) requireOptimal(t *testing.T, result *engine.Result) {
	t.Helper()
	if result.Status != engine.Converged {
		l.trial.requireOptimal(t, result)
		return
	}
	for k, x := range pointOf(result).x {
		multipliers := result.Multipliers[k*len(l.rows):][:len(l.rows)]
		l.pull = append(l.pull, l.rows.transposed().times(multipliers))
		l.pullSize = max(l.pullSize, slices.Max(multipliers), -slices.Min(multipliers))
		if excess := l.excess(x, 0); excess > 1e-9 || *result.ConstraintViolation > 1e-9 {
			t.Errorf("%v: rows are violated by %g, and said to be by %g", l, excess, *result.ConstraintViolation)
		}
		for i, value := range l.rows.times(x) {
			if y, near := multipliers[i], 1e-8*(1+l.size(i, x)); y > 0 && value < l.to[i]-near || y < 0 && value > l.from[i]+near {
				t.Errorf("%v: row %d is %v within [%v, %v], but its multiplier is %v", l, i, value, l.from[i], l.to[i], y)
			}
		}
	}
	l.trial.requireOptimal(t, result)
}

// enumerate finds the least-squares optimum, or +Inf if no point is feasible. It tries every
// row on each limit and on none, with every coordinate on each break and free with either sign.
func (l limited) enumerate() float64 {
	l.trial = l.explicit()
	n, best := len(l.X0), math.Inf(1)
	sign := make([]float64, n)
	var visit func(k int, held table)
	visit = func(k int, held table) {
		hold := func(row []float64, values ...float64) {
			for _, v := range slices.Compact(values) {
				if !math.IsInf(v, 0) {
					visit(k+1, append(held, append(slices.Clone(row), 0, v)))
				}
			}
		}
		switch {
		case k == n+len(l.rows):
			best = min(best, l.onFace(held, sign))
		case k >= n:
			hold(l.rows[k-n], l.from[k-n], l.to[k-n])
			if l.from[k-n] < l.to[k-n] {
				visit(k+1, held)
			}
		default:
			unit := make([]float64, n)
			unit[k] = 1
			hold(unit, l.Lower[k], min(max(0, l.Lower[k]), l.Upper[k]), l.Upper[k])
			for _, sign[k] = range []float64{-1, 1} {
				if sign[k] < 0 && l.Lower[k] < 0 || sign[k] > 0 && l.Upper[k] > 0 {
					visit(k+1, held)
				}
			}
		}
	}
	visit(0, nil)
	return best
}

// onFace is the objective where it is stationary under those equations, or +Inf if that is not feasible.
// An equation has its entries for x and the intercept, and then its value.
func (l limited) onFace(held table, sign []float64) float64 {
	n := len(sign)
	if !l.Intercept {
		held = append(slices.Clip(held), append(make([]float64, n), 1, 0))
	}
	size := n + 1 + len(held)
	system, right := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for i, w := range l.SampleWeights {
		row := mat.NewVecDense(size, append(append(slices.Clone(l.a[i]), 1), make([]float64, len(held))...))
		system.RankOne(system, w, row, row)
		right.AddScaledVec(right, w*l.B[i], row)
	}
	for j := range n {
		system.Set(j, j, system.At(j, j)+l.Ridge)
		right.SetVec(j, right.AtVec(j)-sign[j]*l.Gamma*l.PenaltyWeights[j])
	}
	for k, equation := range held {
		for j, v := range equation[:n+1] {
			system.Set(n+1+k, j, v)
			system.Set(j, n+1+k, v)
		}
		right.SetVec(n+1+k, equation[n+1])
	}
	var svd mat.SVD
	var solution mat.VecDense
	svd.Factorize(system, mat.SVDThin)
	svd.SolveVecTo(&solution, right, svd.Rank(1e-13))
	x := solution.RawVector().Data
	for j := range n {
		x[j] = min(max(x[j], l.Lower[j]), l.Upper[j])
	}
	if l.excess(x[:n], 1) > 1e-10 {
		return math.Inf(1)
	}
	if !l.Intercept {
		x[n] = 0
	}
	return l.objective(x[:n], x[n])
}
