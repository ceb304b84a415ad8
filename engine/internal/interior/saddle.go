package interior

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/banded"
	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// variableShare scales the variables' equations down, so that pivoting prefers a row that binds.
	variableShare = 1e-6
	// In typical curvatures, flatness lets H be singular and slackness lets equalities depend on
	// each other. They change only the steps, and not what those converge to.
	flatness, slackness = 1e-14, 1e-20
	// immovable is the curvature of a variable that is held.
	immovable = 1e100
)

// saddle is Newton's equations for x and the rows' multipliers y, with the slacks eliminated:
//
//	(H + E)dx + Cᵀdy  = −q
//	     C dx − dy/Eₛ = −r − qₛ/Eₛ
//
// where E is the barrier's curvature. To eliminate either unknown first would square the
// condition of C, so they are interleaved in one band, and pivoting chooses.
type saddle struct {
	f    *objective.Objective
	rows *constraint.System
	// graph and diagonal are H, as of the hessian's last update.
	hessian  smooth.Hessian
	graph    sparse.Lines
	diagonal []float64

	matrix     *banded.Matrix
	isFactored bool
	// The variables and then the rows each have a place in it, and a unit: the root of a typical curvature.
	place         []int32
	units, packed []float64

	// softness, if above 0, lets each r be that times y.
	softness float64
	// By row: its slack or −1, 1/Eₛ or 0, r, and the last step of y.
	slacks                   []int
	compliance, residual, dy []float64
}

// newSaddle returns nil unless the equations are a band that the budget has room for.
func newSaddle(s metric.Setup, f *smooth.Augmented) *saddle {
	rows, rowUnits := f.System()
	if !IsChain(rows) {
		return nil
	}
	t, n, m := s.Team, rows.Variables, rows.Count()
	k := &saddle{f: s.F, rows: rows, hessian: f.Inner.NewHessian(), diagonal: team.Take[float64](t, n)}
	if !k.form(1) {
		return nil
	}
	var shape banded.Shape
	k.place, shape = interleave(rows, k.graph)
	if shape.Half > widestBand || shape.Border > widestBorder || !k.findUnits(rowUnits) || !s.Budget.HoldBand(shape.Bytes()) {
		return nil
	}
	k.matrix, k.packed, k.slacks = banded.New(t, shape), team.Take[float64](t, n+m), team.Take[int](t, m)
	k.compliance, k.residual, k.dy = team.Make[float64](t, m), team.Take[float64](t, m), team.Take[float64](t, m)
	k.assemble()
	return k
}

// form brings H to the function's point, and reports whether it has few entries.
func (k *saddle) form(damping float64) bool {
	graph, isSparse := k.hessian.(smooth.Graph)
	if !isSparse {
		return false
	}
	k.hessian.Update(damping)
	n := len(k.diagonal)
	return graph.FormGraph(k.f.All[:n], widestBand*n, &k.graph, k.diagonal)
}

// findUnits reports whether there is any curvature. A variable without gets the largest.
func (k *saddle) findUnits(ofRows []float64) bool {
	k.units = make([]float64, len(k.diagonal), len(k.place))
	for j, entry := range k.diagonal {
		k.units[j] = math.Sqrt(entry + k.f.Penalty.Curvature(j))
	}
	largest := slices.Max(k.units)
	for j, unit := range k.units {
		k.units[j] = cmp.Or(unit, largest)
	}
	k.units = append(k.units, ofRows...)
	return largest > 0
}

// assemble sets the entries that the barrier does not change.
func (k *saddle) assemble() {
	n := len(k.diagonal)
	set := func(equation int, entries sparse.Vector, first int, scale float64) {
		for e, j := range entries.Index {
			k.matrix.Set(int(k.place[equation]), int(k.place[first+int(j)]), scale*entries.Value[e])
		}
	}
	for j := range n {
		set(j, k.graph.Line(j), 0, variableShare/k.units[j])
		set(j, k.rows.Columns.Line(j), n, variableShare/k.units[j])
	}
	for i := range k.slacks {
		set(n+i, k.rows.Terms(i), 0, k.units[n+i])
		k.slacks[i] = k.rows.Slack(i)
	}
}

func (k *saddle) setDiagonal(equation int, value float64) {
	at := int(k.place[equation])
	k.matrix.Set(at, at, value)
}

// Begin implements stepper. The free coordinates must ascend.
func (k *saddle) Begin(plan metric.Plan) {
	n, free := len(k.diagonal), plan.Free
	for j, unit := range k.units[:n] {
		curvature := immovable * unit
		if len(free) > 0 && free[0] == j {
			curvature, free = (k.diagonal[j]+k.f.Penalty.Curvature(j)+plan.Extra[j])/unit+flatness*unit, free[1:]
		}
		k.setDiagonal(j, variableShare*curvature)
	}
	for i, j := range k.slacks {
		unit := k.units[n+i]
		give := slackness / unit / unit
		if j >= 0 {
			give = 1 / plan.Extra[j]
			k.compliance[i] = give
		}
		k.setDiagonal(n+i, -unit*(give+k.softness))
	}
	k.isFactored = k.matrix.Factorise()
}

// Solve implements stepper, but leaves the product as it is.
func (k *saddle) Solve(which []int, q, d, _ []float64) bool {
	if !k.isFactored {
		return false
	}
	n := len(k.diagonal)
	variables, _ := slices.BinarySearch(which, n)
	clear(k.packed)
	for _, j := range which[:variables] {
		k.packed[k.place[j]] = -variableShare / k.units[j] * q[j]
	}
	for i, r := range k.residual {
		if j := k.slacks[i]; j >= 0 {
			r += q[j] * k.compliance[i]
		}
		k.packed[k.place[n+i]] = -k.units[n+i] * r
	}
	k.matrix.Solve(k.packed)
	for _, j := range which[:variables] {
		d[j] = k.packed[k.place[j]]
	}
	for i, j := range k.slacks {
		if k.dy[i] = k.packed[k.place[n+i]]; j >= 0 {
			d[j] = (k.dy[i] - q[j]) * k.compliance[i]
		}
	}
	return true
}
