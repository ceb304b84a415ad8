// Package family holds the losses, each whole under its name: its rule
// for b, its inverse link, and its derivatives in the sample's argument z. For a
// loss of the residual, z is the prediction minus the target b; for the others it
// is the prediction. A [Scorer] makes the scores of any of them.
//
// What only some losses can do is declared, by a trait or by implementing a
// further interface, and the engine assumes nothing else.
package family

// Loss is a Family or a Joint one.
type Loss interface {
	Traits() Traits
	// Check returns, as a whole sentence, what is wrong with finite targets.
	Check(Targets) error
}

// Family is the unweighted cost of one sample.
type Family interface {
	Loss
	// Evaluate fills t for each z and b.
	Evaluate(z, b []float64, t Terms)
	// SafeCurvatures fills dst with curvatures whose Newton steps do not overshoot wildly
	// where the true ones are near 0 or negative.
	SafeCurvatures(dst, z, b, slope []float64)
	// Location is the best constant prediction, or a fair guess at it.
	Location(b, w []float64) float64
	Linked
}

// Linked is a loss with one argument for each row.
type Linked interface {
	// Mean is the inverse link: it sets dst to each prediction on the target's scale.
	Mean(dst, predictions []float64)
}

// Traits are the properties of a loss that change how it is solved. The zero
// value of each claims nothing.
type Traits struct {
	// OfResidual means that the loss depends on prediction minus target alone.
	OfResidual bool
	// Quadratic means that its curvature is 1 everywhere.
	Quadratic bool
	// SlopeIsError means that the slope is the predicted mean minus the target.
	SlopeIsError bool
	// SelfConcordant means that |ℓ‴| ≤ ℓ″, so that a move of dz changes the
	// curvature by at most the factor e^|dz| (Bach, "Self-concordant analysis
	// for logistic regression").
	SelfConcordant bool
	// LogRate means that z is the logarithm of a rate, which an exposure multiplies. LogOdds means that it is that of odds.
	LogRate, LogOdds bool
	// ExposureWeighs means that the fit is to the rates b/exposure, with the exposure as a weight.
	// Without it, the exposure's logarithm is an offset.
	ExposureWeighs bool
	// Scaled and Powered mean that it takes Parameters.Scale and Parameters.Power.
	Scaled, Powered bool
	// Tuning is the Scale, in standard deviations of normal noise, at which a fit is 95% as
	// efficient as least squares (Holland and Welsch, 1977). It counts only if the loss is Scaled.
	Tuning float64
	// Kinked means that the slope jumps, so that only its Pieces can be minimised. It takes Parameters.Level.
	Kinked bool
	// Survival means that it takes events and Parameters.IsBreslow, and that a constant added to z changes nothing.
	Survival bool
}

// Convex is a loss with a conjugate ℓ*, whose domain is an interval around 0.
type Convex interface {
	// FenchelGap is ℓ(z) + ℓ*(u) − uz, given ℓ(z): never negative, 0 at
	// u = ℓ′(z), and +Inf outside the domain.
	FenchelGap(z, b, value, u float64) float64
}

// Receding is a loss that may approach its infimum without reaching it. Folds are
// stratified by its Recession.
type Receding interface {
	// Recession is the sign of the direction in which the loss falls for ever,
	// or 0 if it rises both ways.
	Recession(b float64) float64
	// Cause says, as the start of a sentence, what in the data leaves no minimiser.
	Cause() string
}

// Hinged is a loss that is flat beyond some point, where its slope of 0 is at the edge of the conjugate's domain.
type Hinged interface {
	// IsFlat reports whether a slope is so near that edge that a proof should put it there.
	IsFlat(slope float64) bool
}

// Piecewise is a loss made of linear and quadratic pieces, which a quadratic programme can hold exactly.
type Piecewise interface{ Pieces(b float64) Pieces }

// Pieces describe the loss max{u·(z − Kink) − Softness·u²/2 : Least ≤ u ≤ Most}. Either end may be infinite.
type Pieces struct{ Kink, Least, Most, Softness float64 }

// HuberLike is the loss max{uz − u²/2 : |u| ≤ Width}, which is quadratic for |z| ≤ Width and linear
// beyond.
type HuberLike interface{ Width() float64 }

// Labelled is a loss whose targets are class labels.
type Labelled interface {
	// Encode returns the b that the other methods take.
	Encode(labels []float64) []float64
	// Classes returns the labels that a fit to these can predict, in ascending order.
	Classes(labels []float64) []float64
}

// Classifier is a Family of two classes.
type Classifier interface {
	Labelled
	// Classify sets the probability of each class at z, and returns the likeliest's place.
	Classify(probabilities []float64, z float64) int
}

// Floored is a loss that is not 0 for a perfect prediction. Its deviance is twice
// its excess over that.
type Floored interface {
	// Floor sets dst to the least loss of each b.
	Floor(dst, b []float64)
}

// Terms are the loss and its first two derivatives, for each sample.
type Terms struct{ Value, Slope, Curvature []float64 }

// Slice views the samples from..to-1.
func (t Terms) Slice(from, to int) Terms {
	return Terms{t.Value[from:to], t.Slope[from:to], t.Curvature[from:to]}
}

// mean is the weighted mean, corrected so that it is exact for a constant b.
func mean(b, w []float64) float64 {
	var mean float64
	for range 2 {
		var sum, total float64
		for i, v := range b {
			sum += w[i] * (v - mean)
			total += w[i]
		}
		mean += sum / total
	}
	return mean
}
