package metric

import (
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/smooth"
)

// levels adds to a preconditioner the direction in which a factor's levels rise
// and the intercept falls. Only the ridge curves along it, so no diagonal sees how
// flat it is, and each solve would spend several products on finding each such.
type levels struct {
	factors []design.Factor
	// of is, by place in the system, 1 + its factor, or 0.
	of              []int32
	places          []int32   // by coordinate: 1 + its place, or 0
	inverse, amount []float64 // by 1 + factor
	isKnown, isOn   bool
}

// prepare takes the factors, under a ridge, whose columns are all in which or empty.
func (l *levels) prepare(c *conjugate) {
	l.isOn = false
	if c.centring.place < 0 || !c.F.Penalty.HasRidge() {
		return
	}
	if !l.isKnown {
		l.factors, l.isKnown = c.operator.(*newton).hessian.(smooth.Bordered).Factors(), true
		l.inverse, l.amount = make([]float64, len(l.factors)+1), make([]float64, len(l.factors)+1)
	}
	if len(l.factors) == 0 {
		return
	}
	l.of, l.places = scratch.Zeroed(l.of, len(c.which)), scratch.Zeroed(l.places, len(c.F.X))
	for place, j := range c.which {
		l.places[j] = int32(place + 1)
	}
	for k, f := range l.factors {
		curvature, isWhole := f.Sum*f.Sum*c.shift[c.centring.place], true
		for j := f.From; j < f.To; j++ {
			if place := int(l.places[j]) - 1; place >= 0 {
				l.of[place], curvature = int32(k+1), curvature+c.shift[place]
			}
			isWhole = isWhole && (l.places[j] > 0 || c.F.Smooth.TypicalCurvature(j) == 0)
		}
		l.inverse[k+1] = 0
		if isWhole {
			l.inverse[k+1], l.isOn = 1/curvature, true
		}
	}
}

// add adds to z the exact solution for r along each of those directions.
func (l *levels) add(r, z []float64, intercept int) {
	if !l.isOn {
		return
	}
	clear(l.amount)
	for place, k := range l.of {
		l.amount[k] += r[place]
	}
	l.amount[0] = 0
	for k, f := range l.factors {
		l.amount[k+1] = (l.amount[k+1] - f.Sum*r[intercept]) * l.inverse[k+1]
		z[intercept] -= f.Sum * l.amount[k+1]
	}
	for place, k := range l.of {
		z[place] += l.amount[k]
	}
}
