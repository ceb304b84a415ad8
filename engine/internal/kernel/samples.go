package kernel

import "math"

// taylorTolerance is the rounding error of a loss, relative to the size of its terms.
const taylorTolerance = 32 * 0x1p-52

// Logistic sets value to log(1 + e^(−yz)) for labels y = ±1, and slope and curvature
// to its derivatives in z, over the length of z. Each is within a few ulp, however
// small. The value is NaN where yz is +Inf.
func Logistic(value, slope, curvature, z, y []float64) {
	needAll(len(z), value, slope, curvature, y)
	for i := 0; i < len(z); i += longestRun {
		logistic(value[i:], slope[i:], curvature[i:], runAt(z, i), y[i:])
	}
}

// Weigh sets residual to w·slope, and returns Σ w·value, Σ w·slope² and Σ w·|curvature|,
// over the length of w. Where w is 0 it first clears the three, which may have overflowed.
func Weigh(residual, w, value, slope, curvature []float64) (valueSum, slopeSquares, curvatureSum float64) {
	needAll(len(w), residual, value, slope, curvature)
	for i := 0; i < len(w); i += longestRun {
		v, s, c := weigh(residual[i:], runAt(w, i), value[i:], slope[i:], curvature[i:])
		valueSum, slopeSquares, curvatureSum = valueSum+v, slopeSquares+s, curvatureSum+c
	}
	return valueSum, slopeSquares, curvatureSum
}

// Change returns Σ w·(value − oldValue) for a step dz from z, and the largest |dz|
// where w is positive, over the length of w. A difference of two values loses a short
// step to rounding, so the Taylor polynomial takes its place wherever the two agree
// to within that rounding.
func Change(w, dz, z, value, oldValue, oldSlope, oldCurvature []float64) (sum, longest float64) {
	needAll(len(w), dz, z, value, oldValue, oldSlope, oldCurvature)
	for i := 0; i < len(w); i += longestRun {
		s, l := change(runAt(w, i), dz[i:], z[i:], value[i:], oldValue[i:], oldSlope[i:], oldCurvature[i:])
		sum, longest = sum+s, max(longest, l)
	}
	return sum, longest
}

// logisticGo works from e^(−|z|), which cannot overflow.
func logisticGo(value, slope, curvature, z, y []float64) {
	for i, v := range z {
		e := math.Exp(-math.Abs(v))
		margin, large := y[i]*v, 1/(1+e)
		// 1 for a misclassified sample, else 0: a branch here would be unpredictable.
		wrong := float64(math.Float64bits(margin) >> 63)
		value[i] = math.Log1p(e) - wrong*margin
		slope[i] = -y[i] * large * (wrong + (1-wrong)*e)
		curvature[i] = e * large * large
	}
}

func weighGo(residual, w, value, slope, curvature []float64) (valueSum, slopeSquares, curvatureSum float64) {
	for i, weight := range w {
		if weight == 0 {
			value[i], slope[i], curvature[i] = 0, 0, 0
		}
		residual[i] = weight * slope[i]
		valueSum += weight * value[i]
		slopeSquares += residual[i] * slope[i]
		curvatureSum += weight * math.Abs(curvature[i])
	}
	return valueSum, slopeSquares, curvatureSum
}

func changeGo(w, dz, z, value, oldValue, oldSlope, oldCurvature []float64) (sum, longest float64) {
	for i, weight := range w {
		difference := value[i] - oldValue[i]
		taylor := dz[i] * (oldSlope[i] + oldCurvature[i]*dz[i]/2)
		if math.Abs(taylor-difference) <= taylorTolerance*(math.Abs(oldValue[i])+math.Abs(oldSlope[i]*z[i])) {
			difference = taylor
		}
		sum += weight * difference
		if math.Abs(dz[i]) > longest && weight > 0 {
			longest = math.Abs(dz[i])
		}
	}
	return sum, longest
}

// SlopeSums are sums over samples, each term times its weight.
type SlopeSums struct {
	// Slope is Σ slope, Size Σ |slope|, Pearson Σ slope²/curvature, and Value Σ |value|.
	Slope, Size, Pearson, Value float64
	// Steepest is the largest |slope|/curvature.
	Steepest float64
}

// Plus joins the sums of two sets of samples.
func (s SlopeSums) Plus(t SlopeSums) SlopeSums {
	return SlopeSums{s.Slope + t.Slope, s.Size + t.Size, s.Pearson + t.Pearson, s.Value + t.Value, max(s.Steepest, t.Steepest)}
}

// leastCurvature stands for a smaller one in SumSlopes, so that a sample with neither slope nor curvature adds nothing.
const leastCurvature = 0x1p-1022

// SumSlopes sums over the length of w.
func SumSlopes(w, value, slope, curvature []float64) (sums SlopeSums) {
	needAll(len(w), value, slope, curvature)
	for i := 0; i < len(w); i += longestRun {
		var s SlopeSums
		s.Slope, s.Size, s.Pearson, s.Value, s.Steepest = sumSlopes(runAt(w, i), value[i:], slope[i:], curvature[i:])
		sums = sums.Plus(s)
	}
	return sums
}

func sumSlopesGo(w, value, slope, curvature []float64) (sum, size, pearson, valueSize, steepest float64) {
	for i, weight := range w {
		ratio := math.Abs(slope[i]) / max(curvature[i], leastCurvature)
		sum += weight * slope[i]
		size += weight * math.Abs(slope[i])
		pearson += weight * math.Abs(slope[i]) * ratio
		valueSize += weight * math.Abs(value[i])
		steepest = max(steepest, ratio)
	}
	return sum, size, pearson, valueSize, steepest
}
