package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
)

// promisedGap, times the accuracy, is the most that a converged point's gap should be.
const promisedGap = 200

// proof is what the certificate has shown of the current point, in three stages.
type proof struct {
	certificate.Proof
	hasGap, hasFace, isWide bool
	// kind is that of the metric's last step before a proof began one of its own.
	kind metric.Kind
}

// enough is the gap that proves the point accurate.
func (s *Solver) enough() float64 { return s.f.Noise(s.Accuracy()) }

// isCertified reports whether the gap found so far proves the point accurate.
func (s *Solver) isCertified() bool { return s.dualityGap() <= s.enough() }

// dualityGap is the cheap gap, or a better one if that has been found. It needs
// the objective refreshed.
func (s *Solver) dualityGap() float64 {
	if p := &s.proof; !p.hasGap {
		p.Gap, p.Entrant, p.hasGap = s.certificate.Gap(s.enough()), -1, true
	}
	return s.proof.Gap
}

// prove uses the Hessian on the face, and widely also on the doubtful coordinates
// beside it. It reports whether the point is accurate, though its value may not be.
func (s *Solver) prove(widely bool) bool {
	p := &s.proof
	if !s.isCertified() && !p.hasFace {
		p.hasFace, p.kind = true, s.metric.Kind()
		p.improve(s.certificate.Prove(s.newtonMetric(), s.enough()))
	}
	if p.Gap-p.Rounding > s.enough() && widely && !p.isWide {
		p.isWide = true
		p.improve(s.certificate.Widen(s.newtonMetric(), p.Proof, s.enough()+p.Rounding))
	}
	return p.Gap-p.Rounding <= s.enough()
}

func (p *proof) improve(found certificate.Proof) {
	found.Gap = min(found.Gap, p.Gap)
	p.Proof = found
}

func (s *Solver) newtonMetric() metric.Metric {
	if s.Metric.IsNewton() || s.isPrecise {
		return s.metric
	}
	return s.metricOf(metric.Cheapest)
}

// Indefiniteness is the certificate's, by the metric that runs of that kind will use.
func (s *Solver) Indefiniteness(kind metric.Kind, most, seconds float64) float64 {
	if kind != metric.Newton {
		kind = metric.Cheapest
	}
	return s.certificate.Indefiniteness(s.metricOf(kind), most, seconds)
}

// Receding lists the coordinates that carry the last ray found by any run.
func (s *Solver) Receding() []int { return s.certificate.Receding() }

// stepKind is what the metric's last step used.
func (s *Solver) stepKind() metric.Kind {
	if s.proof.hasFace {
		return s.proof.kind
	}
	return s.metric.Kind()
}

// finalGap is the best that can be had for a run that ended so.
func (s *Solver) finalGap(status Status) float64 {
	// A run that was cut short is not made to wait for a better bound than one it has.
	if status == Converged || status == Stalled || status == IterationLimit && math.IsInf(s.dualityGap(), 1) {
		s.prove(true)
	}
	if gap := s.dualityGap(); gap <= promisedGap*s.enough() {
		return gap
	}
	return min(s.dualityGap(), s.certificate.GapToLeastLoss())
}
