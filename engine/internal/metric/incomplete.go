package metric

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// pairSeconds is the cost of one term of the sparse Hessian.
	pairSeconds = 2e-9
	// leastPatience is what a factor and its iterations cost at best, in products.
	leastPatience = 20
	// overdraft is how many times the patience a Hessian or a factor may take.
	overdraft = 8
	// The factor drops entries below a tolerance, which rises whenever it is too large.
	finestTolerance, coarsestTolerance = 3e-3, 0.1
	// denseRatio is how many times the mean a dense column's entries are.
	denseRatio = 10
	// Beyond as many as the free columns have, the Hessian and the factor may
	// each have this many entries.
	spareEntries = 1 << 21
)

// incomplete forms the sparse Hessian of a step's free set, factorises parts of
// it incompletely, and learns whether that pays.
type incomplete struct {
	f      *smooth.Function
	ops    *sparse.Ops
	factor *sparse.Incomplete

	free           []int // in the order of elimination
	columns        []sparse.Vector
	entries        int
	productSeconds float64
	formed         bool
	below          sparse.Lines
	diagonal       []float64

	arranged []bool  // by coordinate
	place    []int32 // of each of free among those arranged, or -1
	count    int

	tolerance float64
	// caution multiplies the patience, and grows whenever a factor does not pay.
	caution float64
	// credit is how many solves may skip the diagonal's trial, and streak what the next success earns.
	credit, streak int
}

func newIncomplete(t *team.Team, f *smooth.Function) *incomplete {
	ops := sparse.NewOps(t)
	return &incomplete{
		f: f, ops: ops, factor: sparse.NewIncomplete(ops), arranged: team.Make[bool](t, len(f.X)),
		tolerance: finestTolerance, caution: 1, streak: 1,
	}
}

func (m *incomplete) begin(free []int) {
	m.clearArranged()
	m.productSeconds, m.entries, m.formed = m.f.Hessian(free).ProductSeconds(), 0, false
	a := m.f.Linear().A
	for _, j := range free {
		m.entries += len(a.Column(j).Index)
	}
	// Eliminating a dense column, such as the intercept's, would fill all later ones.
	m.free = m.free[:0]
	for _, j := range free {
		if len(a.Column(j).Index)*len(free) > denseRatio*m.entries {
			j += a.Cols
		}
		m.free = append(m.free, j)
	}
	slices.Sort(m.free)
	for k := range m.free {
		m.free[k] %= a.Cols
	}
}

func (m *incomplete) clearArranged() {
	for _, j := range m.free {
		m.arranged[j] = false
	}
}

// arrange puts a subset of the free set in its order, and makes it the one to factorise.
func (m *incomplete) arrange(which []int) {
	m.clearArranged()
	for _, j := range which {
		m.arranged[j] = true
	}
	m.place, m.count = m.place[:0], 0
	for _, j := range m.free {
		place := -1
		if m.arranged[j] {
			place, which[m.count] = m.count, j
			m.count++
		}
		m.place = append(m.place, int32(place))
	}
}

func (m *incomplete) isArranged(which []int) bool {
	return len(which) == m.count && !slices.ContainsFunc(which, func(j int) bool { return !m.arranged[j] })
}

// budget is the time for which the diagonal preconditioner is tried.
func (m *incomplete) budget() float64 {
	seconds := leastPatience * m.productSeconds
	if entries := float64(m.entries); !m.formed {
		seconds += entries * entries / float64(2*m.f.Linear().A.Rows) * pairSeconds // if the rows are alike
	}
	return m.caution * seconds
}

// patience is the budget in products, or 0 while factors keep paying.
func (m *incomplete) patience() int {
	if m.credit > 0 {
		return 0
	}
	return int(min(mostProducts, m.budget()/m.productSeconds))
}

// judge notes whether a factor beat the diagonal. Trials of the loser grow rarer.
func (m *incomplete) judge(paid bool) {
	if paid {
		m.streak = min(4*m.streak, 64)
		m.credit, m.caution = m.streak, 1
	} else {
		m.credit, m.streak, m.caution = 0, 1, 2*m.caution
	}
}

// factorise returns a factor of the arranged Hessian plus a diagonal, or nil if
// that takes too much time or memory, and an estimate of the time.
func (m *incomplete) factorise(added []float64) (factor *sparse.Incomplete, seconds float64) {
	m.credit--
	allowed, most := overdraft*m.budget(), m.entries+spareEntries
	if !m.formed {
		if seconds, m.formed = m.form(most, allowed); !m.formed {
			return nil, seconds
		}
	}
	m.factor.Restrict(m.below, m.diagonal, m.place, m.count)
	factorising, ok := m.factor.Factorise(added, m.tolerance, most, allowed)
	if !ok {
		m.tolerance = min(5*m.tolerance, coarsestTolerance)
		return nil, seconds + factorising
	}
	return m.factor, seconds + factorising
}

// form computes the Hessian on the free set, within limits on its entries and time.
func (m *incomplete) form(most int, allowed float64) (seconds float64, ok bool) {
	l := m.f.Linear()
	choose := func(stride int) {
		m.columns = m.columns[:0]
		for k := 0; k < len(m.free); k += stride {
			m.columns = append(m.columns, l.A.Column(m.free[k]))
		}
	}
	normal := func(most int) bool {
		m.diagonal = resize(m.diagonal, len(m.columns))
		return m.ops.Normal(m.columns, l.A.Rows, l.SampleCurvatures(), most, &m.below, m.diagonal)
	}
	// A sample of the columns shows a hopeless case before it has taken the memory.
	const stride = 16
	if choose(stride); !normal(most/(stride*stride) + len(m.columns)) {
		return m.productSeconds, false
	}
	choose(1)
	if seconds = float64(m.ops.Pairs(m.columns, l.A.Rows)) * pairSeconds; seconds > allowed {
		return m.productSeconds, false
	}
	return seconds, normal(most)
}
