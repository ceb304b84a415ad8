package engine_test

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/twometric/twometric/engine"
)

// A referee judges points of a trial in 400 bits. An intercept is their last entry.
type referee struct {
	trial
	rows [][]*big.Float
}

func newReferee(c trial) referee {
	r := referee{trial: c.explicit()}
	free := 0.0
	if c.Intercept {
		free = math.Inf(1)
	}
	r.Lower, r.Upper = append(slices.Clone(r.Lower), -free), append(slices.Clone(r.Upper), free)
	r.PenaltyWeights = append(slices.Clone(r.PenaltyWeights), 0)
	for _, row := range c.a {
		r.rows = append(r.rows, append(widened(row), wide(1)))
	}
	return r
}

func (r referee) l1(j int) *big.Float { return wide(r.Gamma * r.PenaltyWeights[j]) }

func (r referee) ridge(j int) *big.Float {
	if j == len(r.a[0]) {
		return wide(0)
	}
	return wide(r.Ridge)
}

// loss returns a sample's value and slope, and a positive curvature.
func (r referee) loss(z *big.Float, b float64) (value, slope, curvature *big.Float) {
	residual, s, half := minus(z, wide(b)), wide(cmp.Or(r.LossScale, 1)), wide(0.5)
	switch size := wide(0).Abs(residual); {
	case r.Loss == engine.Poisson:
		rate := wideExp(z)
		return minus(rate, times(wide(b), z)), minus(rate, wide(b)), rate
	case r.Loss == engine.Tweedie: // at the default power
		rise := wideExp(times(z, half))
		fall := over(wide(b), rise)
		return over(plus(rise, fall), half), minus(rise, fall), times(plus(rise, fall), half)
	case r.Loss == engine.Binomial:
		r.Loss = engine.Logistic
		value, slope, curvature = r.loss(z, -1)
		return minus(value, times(wide(b), z)), minus(slope, wide(b)), curvature
	case r.Loss == engine.SquaredHinge && times(wide(b), z).Cmp(wide(1)) > 0:
		return wide(0), wide(0), wide(1e-12)
	case r.Loss == engine.Logistic:
		margin := times(wide(b), z)
		small := wideExp(minus(wide(0), wide(0).Abs(margin)))
		wrong, value := over(small, plus(small, wide(1))), wideLog(plus(small, wide(1)))
		if margin.Sign() < 0 {
			wrong, value = minus(wide(1), wrong), minus(value, margin)
		}
		return value, times(wide(-b), wrong), over(small, times(plus(small, wide(1)), plus(small, wide(1))))
	case r.Loss == engine.Huber && size.Cmp(s) > 0:
		return times(s, minus(size, times(s, half))), times(s, wide(float64(residual.Sign()))), times(over(s, size), wide(1e-7))
	}
	return times(times(residual, residual), half), residual, wide(1)
}

// at returns the objective, and each sample's weighted slope and curvature.
func (r referee) at(x []*big.Float) (objective *big.Float, slopes, curvatures []*big.Float) {
	objective = wide(0)
	for i, row := range r.rows {
		value, slope, curvature := r.loss(wideDot(row, x), r.B[i])
		w := wide(pick(r.SampleWeights, i, 1))
		objective.Add(objective, times(w, value))
		slopes, curvatures = append(slopes, times(w, slope)), append(curvatures, times(w, curvature))
	}
	for j, v := range x {
		objective.Add(objective, times(wide(0).Abs(v), plus(r.l1(j), times(times(r.ridge(j), wide(0).Abs(v)), wide(0.5)))))
	}
	return objective, slopes, curvatures
}

func (r referee) value(x []*big.Float) *big.Float {
	objective, _, _ := r.at(x)
	return objective
}

func (r referee) column(j int, by []*big.Float) (column []*big.Float) {
	for i, row := range r.rows {
		column = append(column, row[j])
		if by != nil {
			column[i] = times(row[j], by[i])
		}
	}
	return column
}

// A way is the interval on which a coordinate's penalty is smooth, and its slope there.
type way struct {
	coordinate      int
	from, to, slope *big.Float
}

// ways lists the coordinates that are on no break, and those that would gain by leaving theirs.
func (r referee) ways(x, slopes []*big.Float) (inside, entering []way) {
	for j, v := range x {
		g := plus(wideDot(r.column(j, nil), slopes), times(r.ridge(j), v))
		from, to, sign := r.Lower[j], r.Upper[j], float64(cmp.Or(v.Sign(), -g.Sign(), 1))
		if r.l1(j).Sign() > 0 && sign > 0 {
			from = max(from, 0)
		} else if r.l1(j).Sign() > 0 {
			to = min(to, 0)
		}
		w := way{j, wide(from), wide(to), plus(g, times(wide(sign), r.l1(j)))}
		switch mayFall, mayRise := v.Cmp(w.from) > 0, v.Cmp(w.to) < 0; {
		case mayFall && mayRise:
			inside = append(inside, w)
		case mayFall && w.slope.Sign() > 0, mayRise && w.slope.Sign() < 0:
			entering = append(entering, w)
		}
	}
	return inside, entering
}

// descend returns a lower point along Newton's step on a face, or nil.
func (r referee) descend(x, curvatures []*big.Float, objective *big.Float, face []way) []*big.Float {
	var system [][]*big.Float
	for k, w := range face {
		var row []*big.Float
		weighted := r.column(w.coordinate, curvatures)
		for _, other := range face {
			row = append(row, wideDot(weighted, r.column(other.coordinate, nil)))
		}
		row[k] = plus(times(plus(row[k], r.ridge(w.coordinate)), plus(wide(1), wide(1e-50))), wide(1e-250))
		system = append(system, append(row, minus(wide(0), w.slope)))
	}
	step, length, promise := wideSolve(system), wide(1), wide(0)
	for k, w := range face {
		promise = minus(promise, times(w.slope, step[k]))
		for _, end := range []*big.Float{w.from, w.to} {
			if room := minus(end, x[w.coordinate]); room.Sign()*step[k].Sign() > 0 && !room.IsInf() && over(room, step[k]).Cmp(length) < 0 {
				length = times(over(room, step[k]), plus(wide(1), wide(1e-80)))
			}
		}
	}
	for range 60 {
		if narrow(times(length, promise)) < 1e-12*math.Abs(narrow(objective))+1e-100 {
			break
		}
		y := slices.Clone(x)
		for k, w := range face {
			ends := []*big.Float{w.from, plus(x[w.coordinate], times(length, step[k])), w.to}
			slices.SortFunc(ends, (*big.Float).Cmp)
			y[w.coordinate] = ends[1]
		}
		if r.value(y).Cmp(objective) < 0 {
			return y
		}
		length = times(length, wide(0.25))
	}
	return nil
}

// polish goes on from x by Newton's steps, admitting one coordinate at a time.
func (r referee) polish(x []*big.Float) []*big.Float {
	const mostSteps = 20
	for range mostSteps {
		objective, slopes, curvatures := r.at(x)
		inside, entering := r.ways(x, slopes)
		lower := r.descend(x, curvatures, objective, inside)
		for k := 0; lower == nil && k < len(entering); k++ {
			lower = r.descend(x, curvatures, objective, append(slices.Clip(inside), entering[k]))
		}
		if lower == nil {
			break
		}
		x = lower
	}
	return x
}
