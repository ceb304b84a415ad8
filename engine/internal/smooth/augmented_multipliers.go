package smooth

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/kernel"
)

const (
	// firstStiffness is a row's curvature over the function's. Each update of the multipliers
	// gains about that factor, and the Hessian's condition loses it.
	firstStiffness = 1e4
	// mostStiffening multiplies that until rounding leaves the function a few digits.
	mostStiffening = 1e9
)

// Multiplied is a function whose minimiser solves a constrained problem once its multipliers are right.
type Multiplied interface {
	// Residual returns the weighted length of the rows' residuals, and whether they are
	// within tolerance and change the objective by at most that much.
	Residual(allowed float64) (length float64, isMet bool)
	// Strain is the quadratic term of the rows' residuals, or 0 if they have not been stiffened.
	Strain() float64
	// Pull is the largest change that Update would make to the gradient, as a share of those scales.
	Pull(scale []float64) float64
	// Update takes the multipliers' present estimates for theirs. It goes beyond by that
	// share for a row whose terms vanish with its residual.
	Update(overshoot float64)
	// Stiffen makes later updates converge up to that many times faster, if it still can. That changes the Hessian.
	Stiffen(by float64)
}

// weigh makes each row as stiff against the coordinates in it as any other, whatever its scale.
func (f *Augmented) weigh(units []float64) {
	largest := slices.Max(units)
	f.reference[0], f.root = slices.Index(units, largest), math.Sqrt(largest)
	for i := range f.weight {
		var compliance float64
		row := f.system.Terms(i)
		for e, j := range row.Index {
			if units[j] > 0 {
				compliance += row.Value[e] / units[j] * row.Value[e]
			}
		}
		if !(compliance > 0 && compliance <= math.MaxFloat64) {
			compliance = 1 / largest
		}
		f.weight[i], f.unit[i] = firstStiffness/compliance, 1/math.Sqrt(compliance)
	}
	f.measureCurvature()
}

func (f *Augmented) measureCurvature() {
	c := &f.system.Columns
	for j := range f.curvature {
		f.curvature[j] = 0
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			f.curvature[j] += f.weight[c.Index[e]] * c.Value[e] * c.Value[e]
		}
	}
}

// Residual implements Multiplied.
func (f *Augmented) Residual(allowed float64) (length float64, isMet bool) {
	var squares, change float64
	isMet = true
	for i, r := range f.residual {
		squares, change = squares+(f.unit[i]*r)*(f.unit[i]*r), change+math.Abs(f.estimate[i]*r)
		isMet = isMet && math.Abs(r) <= constraint.Tolerance/20*f.size[i]
	}
	return math.Sqrt(squares), isMet && change <= allowed
}

// Strain implements Multiplied.
func (f *Augmented) Strain() (sum float64) {
	if f.stiffening == 1 {
		return 0
	}
	for i, r := range f.residual {
		sum += f.weight[i] * r * r / 2
	}
	return sum
}

// Discount estimates how far the rows' residuals let the function fall below its constrained optimum.
func (f *Augmented) Discount() float64 { return math.Abs(kernel.Dot(f.estimate, f.residual)) }

// Pull implements Multiplied.
func (f *Augmented) Pull(scale []float64) (worst float64) {
	c := &f.system.Columns
	for j := range f.curvature {
		var sum float64
		for e := c.Start[j]; e < c.Start[j+1]; e++ {
			sum += math.Abs(c.Value[e] * f.weight[c.Index[e]] * f.residual[c.Index[e]])
		}
		if sum > worst*scale[j] {
			worst = sum / scale[j]
		}
	}
	return worst
}

// Update implements Multiplied.
func (f *Augmented) Update(overshoot float64) {
	const vanishing = 0.01
	copy(f.multiplier, f.estimate)
	for i, r := range f.residual {
		if math.Abs(r) > vanishing*f.size[i] {
			f.multiplier[i] += overshoot * f.weight[i] * r
		}
	}
	f.revise()
}

// Stiffen implements Multiplied.
func (f *Augmented) Stiffen(by float64) {
	if by = min(by, mostStiffening/f.stiffening); by >= 2 {
		f.stiffen(by)
	}
}

func (f *Augmented) stiffen(by float64) {
	f.stiffening *= by
	f.reweighings++
	for i := range f.weight {
		f.weight[i] *= by
	}
	f.measureCurvature()
	f.revise()
}

// Soften undoes all stiffening, and reports whether there was any.
func (f *Augmented) Soften() bool {
	if f.stiffening == 1 {
		return false
	}
	f.stiffen(1 / f.stiffening)
	f.stiffening = 1
	return true
}

// Multipliers sets those of its rows among all the constraints'. One that is strictly within its limits has 0.
func (f *Augmented) Multipliers(out []float64) {
	s := f.system
	for i, y := range f.estimate {
		if j := s.Slack(i); j < 0 || y > 0 && f.point.X[j] == s.Upper[i] || y < 0 && f.point.X[j] == s.Lower[i] {
			out[s.Given[i]] = y
		}
	}
}
