package solver

import (
	"math"

	"github.com/twometric/twometric/engine/internal/certificate"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// PromisedGap is the most that a converged point's gap should be, as a multiple of the accuracy.
const PromisedGap = 200

// proof is what the certificate has shown of the current point. Its three stages are the cheap gap, the
// gap corrected on the face (the coordinates inside a piece), and that on a widened face.
type proof struct {
	certificate.Proof
	hasGap, hasFace, isWide bool
	// kind is the metric of the last step, saved before a proof uses the metric for its own solves.
	kind metric.Kind
	// version identifies the point and the function that the proof is of.
	version smooth.Version
}

// currentProof returns the proof, emptied if the objective has changed since it was begun.
func (s *Solver) currentProof() *proof {
	if s.proof.version != s.f.Version {
		s.proof = proof{version: s.f.Version}
	}
	return &s.proof
}

// enough is the gap that proves the point accurate.
func (s *Solver) enough() float64 { return s.f.Noise(s.Accuracy()) }

// isCertified reports whether the gap found so far proves the point accurate.
func (s *Solver) isCertified() bool { return s.dualityGap() <= s.enough() }

// dualityGap is the cheap gap, or a better one if that has been found. It needs
// the objective refreshed.
func (s *Solver) dualityGap() float64 {
	p := s.currentProof()
	if !p.hasGap {
		p.Gap, p.Entrant, p.hasGap = s.certificate.Gap(s.enough()), -1, true
	}
	return p.Gap
}

// prove tightens the duality gap with the Hessian on the face. If widely is set, it also takes in the
// coordinates on a break whose multipliers are in doubt. It reports whether the gap is small enough, apart
// from the rounding error of the objective's value.
func (s *Solver) prove(widely bool) bool {
	p := s.currentProof()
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

// Indefiniteness calls the certificate's method of that name, with the metric that runs of that kind will
// use, so that they can reuse its factor.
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
	if p := s.currentProof(); p.hasFace {
		return p.kind
	}
	return s.metric.Kind()
}

// finalGap is the best duality gap that can be had for a run that ended with that status.
func (s *Solver) finalGap(status Status) float64 {
	// A run that was cut short is not made to wait for a better bound than one it has.
	if status == Converged || status == Stalled || status == IterationLimit && math.IsInf(s.dualityGap(), 1) {
		s.prove(true)
	}
	if gap := s.dualityGap(); gap <= PromisedGap*s.enough() {
		return gap
	}
	return min(s.dualityGap(), s.certificate.GapToLeastLoss())
}
