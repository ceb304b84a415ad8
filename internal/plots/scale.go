package plots

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const (
	// margin is the share of the data's range left clear at each end.
	margin = 0.04
	// zeroGap is the same share, between a log scale's 0 and its least value.
	zeroGap = 0.2
)

// scale maps numbers onto [0, 1].
type scale struct {
	transform func(float64) float64
	low, high float64 // after transform
	ticks     plot.ConstantTicks
}

func (s *scale) at(v float64) float64 { return s.place(s.transform(v)) }

func (s *scale) place(t float64) float64 {
	if math.IsNaN(t) {
		return 0
	}
	return min(max((margin+(t-s.low)/(s.high-s.low))/(1+2*margin), 0), 1)
}

func (s *scale) tick(t float64, label string) {
	if slack := (s.high - s.low) * margin; t >= s.low-slack && t <= s.high+slack {
		s.ticks = append(s.ticks, plot.Tick{Value: s.place(t), Label: label})
	}
}

// spaceTicks drops the ticks whose labels would touch on an upright axis of that length.
func (s *scale) spaceTicks(length vg.Length) {
	last := inf
	s.ticks = slices.DeleteFunc(s.ticks, func(t plot.Tick) bool {
		if math.Abs(t.Value-last)*float64(length) < textSize {
			return true
		}
		last = t.Value
		return false
	})
}

// extent returns the range of the finite values, or zeros if there are none.
func extent(values []float64) (low, high float64) {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if len(values) == 0 {
		return 0, 0
	}
	return slices.Min(values), slices.Max(values)
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least v.
func roundStep(v float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= v {
			return multiple * power
		}
	}
	return 10 * power
}

// linear works in a power of ten near the largest value, so no range overflows.
func linear(values ...float64) *scale {
	low, high := extent(values)
	unit := 1.0
	if largest := max(-low, high); largest > 0 {
		unit = math.Pow10(int(max(math.Floor(math.Log10(largest)), -300)))
	}
	s := &scale{transform: func(v float64) float64 { return v / unit }, low: low / unit, high: high / unit}
	if s.high-s.low < 1e-6 {
		s.low, s.high = s.low-0.5, s.high+0.5
	}
	step := roundStep((s.high - s.low) / 7)
	for k := int(s.low/step) - 1; k <= int(s.high/step)+1; k++ {
		if t := float64(k) * step; !math.IsInf(t*unit, 0) {
			s.tick(t, number(t*unit, 9))
		}
	}
	return s
}

// counting runs from 0, with ticks at whole numbers.
func counting(values ...float64) *scale {
	_, high := extent(values)
	s := &scale{transform: func(v float64) float64 { return v }, high: max(high, 1)}
	step := max(roundStep(s.high/5), 1)
	for k := range int(s.high/step) + 2 {
		s.tick(float64(k)*step, number(float64(k)*step, 9))
	}
	return s
}

// logarithmic spans at least a decade, and gives 0 a tick of its own below it.
func logarithmic(values ...float64) *scale {
	logs := make([]float64, len(values))
	for i, v := range values {
		logs[i] = math.Log10(v)
	}
	least, most := extent(logs)
	if lack := 1 - (most - least); lack > 0 {
		least, most = least-lack/2, most+lack/2
	}
	s := &scale{low: least, high: most}
	s.transform = func(v float64) float64 { return max(math.Log10(max(v, 0)), s.low) }
	if slices.Contains(values, 0) {
		s.low -= zeroGap * (most - least)
		s.tick(s.low, "0")
	}
	multiples := []int{1}
	if most-least < 2.5 {
		multiples = []int{1, 2, 5}
	}
	stride := int(math.Ceil((most - least) / 6))
	for power := int(math.Floor(least)); power <= int(math.Ceil(most)); power++ {
		for _, multiple := range multiples {
			if t := float64(power) + math.Log10(float64(multiple)); power%stride == 0 && t >= least-margin*(most-least) {
				s.tick(t, decade(multiple, power))
			}
		}
	}
	return s
}

func decade(multiple, power int) string {
	if power < -3 || power > 4 {
		return fmt.Sprintf("%de%d", multiple, power)
	}
	return number(float64(multiple)*math.Pow10(power), 1)
}

// number rounds v to that many digits, and writes it without padding.
func number(v float64, digits int) string {
	if rounded, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64); err == nil {
		v = rounded
	}
	return exponentPadding.Replace(strconv.FormatFloat(v, 'g', -1, 64))
}
