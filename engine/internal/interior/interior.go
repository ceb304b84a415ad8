// Package interior finds the active set of a loss whose curvature lies in a narrow
// band, such as Huber's far below the noise. That is nearly a linear programme, on
// which Newton's steps find the rows in the band about one at a time. Mehrotra's
// predictor and corrector ("On the implementation of a primal-dual interior point
// method") take a dozen or two factorisations, however narrow the band.
package interior

import (
	"math"

	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/objective"
	"github.com/twometric/twometric/engine/internal/penalty"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	mostSteps = 60
	// boundaryShare is how much of the way to the nearest boundary a step goes.
	boundaryShare = 0.995
	// sharpProduct, times the band's half-width squared, tells the rows within it from the rest.
	sharpProduct = 1e-7
	// SampleVectors is the memory that it takes for each sample, in numbers.
	SampleVectors = 17
)

// A sample's slope u keeps within the band, by its slack to each end.
type sample struct {
	row       int
	z, u      float64
	high, low pair
}

// A wall is one finite end of a coordinate's piece. side is +1 for the lower.
type wall struct {
	pair
	coordinate int
	at, side   float64
}

// Method minimises the objective with each of some coordinates kept to a piece,
// and the rest held. It never moves the objective's point.
type Method struct {
	team *team.Team
	f    *objective.Objective
	loss smooth.Banded
	band smooth.Band

	samples []sample
	walls   []wall
	which   []int
	// wallWeight makes a wall count as a sample of the mean weight does.
	wallWeight float64

	curvature, scratch []float64 // by row
	x, slope, extra    []float64 // by coordinate
	q, d, bd           []float64
}

// New returns the method for the setup's objective, whose function is loss.
func New(s metric.Setup, loss smooth.Banded) *Method {
	t, rows := s.Team, len(loss.Band().Z)
	vector := func() []float64 { return team.Take[float64](t, len(s.F.X)) }
	return &Method{
		team: t, f: s.F, loss: loss, samples: team.List[sample](t, rows), curvature: team.Make[float64](t, rows), scratch: team.Make[float64](t, rows),
		x: vector(), slope: vector(), extra: vector(), q: vector(), d: vector(), bd: vector(),
	}
}

// Minimise returns a point that is nearly optimal and lies on the breaks that it
// should, by coordinate. move is a guess at how far the predictions have to go.
// It begins steps of the metric, and returns nil if that fails.
func (m *Method) Minimise(b metric.Metric, which []int, piece func(j int) penalty.Piece, move float64) []float64 {
	m.band, m.which = m.loss.Band(), which
	defer m.loss.SetCurvature(nil)
	product := move * m.band.Width
	m.start(piece, product)
	// infeasible is the share of the first errors in the linear equations that is left.
	infeasible, goal := 1.0, max(sharpProduct*m.band.Width*m.band.Width, 1e-13*product)
	for step := 0; step < mostSteps && (product > goal || infeasible*move > m.band.Width*math.Sqrt(sharpProduct)); step++ {
		m.factorise(b)
		primal, dual, ok := m.solve(b)
		if !ok {
			return nil
		}
		gain := m.meanProduct(min(primal, 1), min(dual, 1)) / product
		// The second-order term of a step that is cut short would mislead.
		m.correct(max(product*gain*gain*gain, goal/100), min(primal, dual, 1))
		if primal, dual, ok = m.solve(b); !ok {
			return nil
		}
		primal, dual = min(boundaryShare*primal, 1), min(boundaryShare*dual, 1)
		product, infeasible = m.meanProduct(primal, dual), infeasible*(1-min(primal, dual))
		m.accept(primal, dual)
	}
	m.snap()
	return m.x
}

// start makes every pair's product the same.
func (m *Method) start(piece func(j int) penalty.Piece, product float64) {
	var total, count float64
	for _, w := range m.band.W {
		total, count = total+w, count+min(math.Ceil(w), 1)
	}
	m.wallWeight, m.walls = total/count, m.walls[:0]
	scale := m.f.Scales(m.which)
	for _, j := range m.which {
		p := piece(j)
		margin := min(m.wallWeight*product/scale[j], (p.To-p.From)/2)
		m.x[j], m.slope[j] = min(max(m.f.X[j], p.From+margin), p.To-margin), p.Slope
		m.d[j] = m.x[j] - m.f.X[j]
		for _, end := range [2]wall{{at: p.From, side: 1}, {at: p.To, side: -1}} {
			if !math.IsInf(end.at, 0) {
				end.coordinate, end.pair = j, centred(max(end.side*(m.x[j]-end.at), margin), m.wallWeight*product)
				m.walls = append(m.walls, end)
			}
		}
	}
	m.loss.Image(m.which, m.d, m.scratch)
	m.samples = m.samples[:0]
	s := m.band.Width
	for i, w := range m.band.W {
		if w == 0 {
			continue
		}
		z := m.band.Z[i] + m.scratch[i]
		// This u has z = product·(1/(s − u) − 1/(s + u)), and near is s − |u| without cancellation.
		t := math.Abs(z) * s / product
		root := math.Sqrt(1 + t*t)
		near := s * (1 + 1/(root+t)) / (1 + root)
		high, low := centred(near, product), centred(2*s-near, product)
		if z < 0 {
			high, low = low, high
		}
		m.samples = append(m.samples, sample{row: i, z: z, u: math.Copysign(s-near, z), high: high, low: low})
	}
}

func (m *Method) factorise(b metric.Metric) {
	const forcing = 1e-5
	for k := range m.samples {
		s := &m.samples[k]
		m.curvature[s.row] = 1 / (1 + s.high.stiffness() + s.low.stiffness())
	}
	for _, j := range m.which {
		m.extra[j] = 0
	}
	for k := range m.walls {
		m.extra[m.walls[k].coordinate] += m.walls[k].stiffness()
	}
	m.loss.SetCurvature(m.curvature)
	b.Begin(metric.Plan{Free: m.which, Extra: m.extra, Settled: true, Proof: &metric.ProofNeeds{Forcing: forcing}})
}

// excess is what the sample's slope would rise by, per unit of curvature, if its prediction stayed.
func (s *sample) excess() float64 { return s.z - s.u - s.high.aim + s.low.aim }

// solve finds Newton's step to the pairs' aims, and how far each side can follow it.
// x and the samples' multipliers are primal; their slopes and the walls' multipliers are dual.
func (m *Method) solve(b metric.Metric) (primal, dual float64, ok bool) {
	clear(m.scratch)
	for k := range m.samples {
		s := &m.samples[k]
		m.scratch[s.row] = m.band.W[s.row] * (s.u + m.curvature[s.row]*s.excess())
	}
	m.loss.Dots(m.which, m.scratch, m.q)
	for _, j := range m.which {
		m.q[j] += m.slope[j] + m.f.Penalty.Curvature(j)*m.x[j]
	}
	for k := range m.walls {
		w := &m.walls[k]
		m.q[w.coordinate] -= w.side * w.aim
	}
	if m.team.Stopped() || !b.Solve(m.which, m.q, m.d, m.bd) {
		return 0, 0, false
	}
	m.loss.Image(m.which, m.d, m.scratch)
	var primalHaste, dualHaste float64
	for k := range m.samples {
		s := &m.samples[k]
		du := m.curvature[s.row] * (s.excess() + m.scratch[s.row])
		s.high.try(-du, &dualHaste, &primalHaste)
		s.low.try(du, &dualHaste, &primalHaste)
	}
	for k := range m.walls {
		w := &m.walls[k]
		w.try(w.side*m.d[w.coordinate], &primalHaste, &dualHaste)
	}
	return 1 / primalHaste, 1 / dualHaste, true
}

func (m *Method) correct(product, trust float64) {
	for k := range m.samples {
		m.samples[k].high.correct(product, trust)
		m.samples[k].low.correct(product, trust)
	}
	for k := range m.walls {
		m.walls[k].correct(m.wallWeight*product, trust)
	}
}

func (m *Method) meanProduct(primal, dual float64) float64 {
	var sum float64
	for k := range m.samples {
		s := &m.samples[k]
		sum += s.high.productAfter(dual, primal) + s.low.productAfter(dual, primal)
	}
	for k := range m.walls {
		sum += m.walls[k].productAfter(primal, dual) / m.wallWeight
	}
	return sum / float64(2*len(m.samples)+len(m.walls))
}

func (m *Method) accept(primal, dual float64) {
	for k := range m.samples {
		s := &m.samples[k]
		s.z, s.u = s.z+primal*m.scratch[s.row], s.u+dual*s.low.dSlack
		s.high.accept(dual, primal)
		s.low.accept(dual, primal)
	}
	for k := range m.walls {
		m.walls[k].accept(primal, dual)
	}
	for _, j := range m.which {
		m.x[j] += primal * m.d[j]
	}
}

// snap puts a coordinate on a wall that is stiffer than the loss can be.
func (m *Method) snap() {
	for _, w := range m.walls {
		j := w.coordinate
		if w.stiffness() > m.f.Typical(j) || w.side*(m.x[j]-w.at) < 0 {
			m.x[j] = w.at
		}
	}
}
