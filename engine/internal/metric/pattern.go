package metric

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/cholesky"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// graphEntryBytes is for an entry of a graph and of the triangle that it is
	// made from, in buffers that grow by doubling.
	graphEntryBytes = (12 + 6) * 2
	// memberBytes is for a row of the factor, and its dozen numbers here.
	memberBytes = cholesky.RowBytes + 12*8
)

type graphHessian interface {
	smooth.Hessian
	smooth.Graph
}

// pattern is a sparse Hessian on some coordinates, with the shape of its factor.
type pattern struct {
	team    *team.Team
	hessian graphHessian
	budget  *Budget

	members  []int   // ascending; empty unless the rest is of them
	row      []int32 // by coordinate: 1 + its place among the members, or 0
	graph    sparse.Lines
	diagonal []float64

	// factor is one of the two after it, and cost what it takes.
	factor      sparseFactor
	general     *cholesky.Factor
	narrow      *cholesky.Envelope
	cost        cholesky.Cost
	analysis    *cholesky.Analysis
	narrowBytes float64
}

type sparseFactor interface {
	Factorise(cholesky.Matrix) bool
	Forget()
	Last() cholesky.Cost
	Pivot(row int) float64
	Solve(v []float64)
}

func newPattern(s Setup, h graphHessian) pattern {
	analysis := cholesky.NewAnalysis(s.Team)
	return pattern{
		team: s.Team, hessian: h, budget: s.Budget,
		analysis: analysis, general: cholesky.NewFactor(analysis), narrow: cholesky.NewEnvelope(s.Team),
	}
}

// regrow returns n arbitrary elements, in x's memory if they fit. A team frees
// nothing before its end, so a buffer that is outgrown is at least doubled.
func regrow[T any](t *team.Team, x []T, n int) []T {
	if n > cap(x) {
		x = team.Take[T](t, max(n, 2*cap(x)))
	}
	return x[:n]
}

// covers reports whether the coordinates are all members.
func (p *pattern) covers(which []int) bool {
	return len(p.members) > 0 && !slices.ContainsFunc(which, func(j int) bool { return p.row[j] == 0 })
}

func (p *pattern) forget() {
	for _, j := range p.members {
		p.row[j] = 0
	}
	p.members = p.members[:0]
}

// choose makes some of n coordinates the members.
func (p *pattern) choose(which []int, n int) {
	if p.row == nil {
		p.row = team.Make[int32](p.team, n)
	}
	p.forget()
	p.members = regrow(p.team, p.members, len(which))
	copy(p.members, which)
	slices.Sort(p.members)
	for k, j := range p.members {
		p.row[j] = int32(k + 1)
	}
	p.diagonal = regrow(p.team, p.diagonal, len(which))
}

// form computes the members' Hessian, and reports whether it fits the budget.
func (p *pattern) form() bool {
	room := p.budget.room(supernodalHolder) - memberBytes*float64(len(p.members))
	if room <= 0 || !p.hessian.FormGraph(p.members, int(min(room/graphEntryBytes, math.MaxInt32)), &p.graph, p.diagonal) {
		return false
	}
	p.budget.hold(supernodalHolder, p.graphBytes())
	return true
}

func (p *pattern) graphBytes() float64 {
	return graphEntryBytes*float64(len(p.graph.Index)) + memberBytes*float64(len(p.members))
}

// analyseSeconds and orderSeconds estimate the times of those stages on the graph.
func (p *pattern) analyseSeconds() float64 {
	return cholesky.AnalyseSeconds(float64(p.graph.Count), float64(len(p.graph.Index)))
}

func (p *pattern) orderSeconds() float64 {
	return cholesky.OrderSeconds(float64(p.graph.Count), float64(len(p.graph.Index)))
}

// analyseInOrder counts the factor in the natural order. It takes the envelope's
// if that needs no more than so many seconds.
func (p *pattern) analyseInOrder(most float64) {
	p.factor = p.narrow
	p.cost, p.narrowBytes = p.narrow.Measure(p.graph)
	if p.cost.FactorSeconds <= most {
		return
	}
	order := make([]int32, len(p.members))
	for k := range order {
		order[k] = int32(k)
	}
	p.analyse(order)
}

func (p *pattern) analyse(order []int32) {
	p.analysis.Analyse(p.graph, order)
	p.factor, p.cost = p.general, p.analysis.Cost
}

// analyseReordered counts it in an order of little fill. It returns false on
// seeing that the factor would take more than so many seconds.
func (p *pattern) analyseReordered(most float64) bool {
	order, ok := cholesky.MinimumDegree(p.team, p.graph, most)
	if ok {
		p.analyse(order)
	}
	return ok
}

// prepare lays the analysed factor out, if it fits the budget.
func (p *pattern) prepare() bool {
	bytes := p.graphBytes() + p.narrowBytes
	if p.factor == p.general {
		bytes = p.graphBytes() + p.general.Bytes()
	}
	if bytes > p.budget.room(supernodalHolder) {
		return false
	}
	p.budget.hold(supernodalHolder, bytes)
	if p.factor == p.general {
		p.general.Prepare(p.graph)
	}
	return true
}
