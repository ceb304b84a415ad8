package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/robust"
	"github.com/twometric/twometric/engine/internal/team"
)

const (
	// The estimate ends once a round changes it by this share, or after so many rounds.
	scaleTolerance, mostScaleRounds = 1e-4, 50
	// leastNoiseShare of the targets' spread stands for the noise where most residuals are 0.
	leastNoiseShare = 1e-6
	// A fit that leaves mostNoiseShare of that spread has followed the outliers.
	mostNoiseShare = 2
	// leastRowsPerCoefficient keeps an unpenalised fit well away from passing through half of the rows.
	leastRowsPerCoefficient = 3
)

// A scaleEstimator finds the loss scale that suits the noise in some targets. It alternates
// between a pilot fit and the MAD of that fit's residuals, as statsmodels' RLM does. The pilot has the
// problem's bounds and constraints but not its penalty, so no γ and no unit of a column changes the scale.
type scaleEstimator struct {
	pilots *call
	// rowHashes are equal for equal rows of A.
	rowHashes []uint64
}

func (c *call) newScaleEstimator(t *team.Team, p *Problem) *scaleEstimator {
	pilots := c.auxiliary(p)
	pilots.prepareRows(t, p.pilot())
	pilots.isInfeasible() // The workers of a batch then find it done.
	return &scaleEstimator{pilots: pilots, rowHashes: p.A.rowHashes()}
}

// settle gives the problem the scale for its B. If the loss is not convex, a single fit
// without a start of its own gets the pilot's x, which lies where that scale was measured.
func (e *scaleEstimator) settle(t *team.Team, p *Problem) error {
	tuning := p.family().Traits().Tuning
	residuals := make(robust.Sample, 0, len(p.B)).Fill(p.targets(p.B), p.SampleWeights)
	noise, leastNoise := spreadOfTargets(residuals)
	mostNoise := mostNoiseShare * noise
	p.LossScale = tuning * noise
	if e.pilots.ctx.Err() != nil || e.pilots.isInfeasible() {
		return nil
	}
	scope, release := t.Scope()
	defer release()
	pilot, gammaPerNoise := p.pilot(), e.gammaPerNoise(p)
	rows, m, err := e.pilots.formulateSeparable(scope, pilot, pilot.B)
	if err != nil {
		return err
	}
	f := e.pilots.fitOf(scope, pilot, m, 1)
	if err := f.moveToStart(); err != nil {
		return err
	}
	for round, last := 0, math.Inf(1); round < mostScaleRounds && math.Abs(noise-last) > scaleTolerance*noise && f.ctx.Err() == nil; round++ {
		f.f.SetGamma(gammaPerNoise * noise)
		f.solver.Approach(f.options.settings())
		residuals = residuals.Fill(rows.linear.Z(), p.SampleWeights)
		last, noise = noise, min(max(noiseIn(residuals), leastNoise), mostNoise)
		pilot.LossScale = tuning * noise
		rows.rescale(f)
	}
	p.LossScale = pilot.LossScale
	if _, isConvex := p.family().(family.Convex); !isConvex && p.X0 == nil && !p.isPath() {
		p.X0 = slices.Clone(f.own.Point().X[:f.size])
	}
	return nil
}

// pilot is the problem without its penalty, ready for a standardised lasso.
func (p *Problem) pilot() *Problem {
	return &Problem{
		A: p.A, B: p.B, Loss: p.Loss, LossScale: p.LossScale, SampleWeights: p.SampleWeights, Offset: p.Offset, Standardize: true,
		Intercept: p.Intercept, InterceptLower: p.InterceptLower, InterceptUpper: p.InterceptUpper,
		Lower: p.Lower, Upper: p.Upper, Sum: p.Sum, Constraints: p.Constraints,
	}
}

// gammaPerNoise is for a γ that follows the noise, and keeps out most columns that fit only that (Sun and
// Zhang's scaled lasso). It fades to 0 as the rows become enough for an unpenalised fit to leave their noise in its residuals.
func (e *scaleEstimator) gammaPerNoise(p *Problem) float64 {
	rows, coefficients := e.effectiveRows(p), float64(p.A.cols+1)
	shortage := max(0, 1-rows/(leastRowsPerCoefficient*coefficients))
	return shortage * p.totalWeight() * math.Sqrt(math.Log(coefficients)/rows)
}

// effectiveRows is Kish's (Σw)²/Σw². Equal rows count as one with their summed weight, since a fit passes through all at once.
func (e *scaleEstimator) effectiveRows(p *Problem) float64 {
	shares, total := make(map[uint64]float64, len(p.B)), p.totalWeight()
	var squares float64
	for i, b := range p.targets(p.B) {
		key, share := e.rowHashes[i]+hashEntry(-1, b), entry(p.SampleWeights, i, 1)/total
		squares += share * (2*shares[key] + share)
		shares[key] += share
	}
	return 1 / squares
}

// spreadOfTargets returns a first estimate of the noise, and the least that any may be. It overwrites the sample.
func spreadOfTargets(b robust.Sample) (noise, least float64) {
	// Below this share of the targets' size, a residual is mostly their rounding.
	const resolution = 1e-13
	centre := b.Median()
	if noise = b.MAD(centre); noise == 0 {
		noise = slices.DeleteFunc(b, func(o robust.Observation) bool { return o.Value == centre }).MAD(centre)
	}
	noise = cmp.Or(noise, math.Abs(centre), 1)
	least = max(leastNoiseShare*noise, resolution*math.Abs(centre))
	return max(noise, least), least
}

// noiseIn is the residuals' MAD about 0. Outliers on one side shift a fit in proportion to its scale,
// which would raise that MAD from round to round. The MAD about their median sees no shift, and so caps it.
func noiseIn(residuals robust.Sample) float64 {
	const mostOverCentred = 2
	return min(residuals.MAD(0), mostOverCentred*residuals.MAD(residuals.Median()))
}
