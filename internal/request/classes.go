package request

import (
	"slices"
	"strings"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// choosePositiveClass applies positive_class to a b of numbers. A table has applied it to text.
func (d *decoder) choosePositiveClass() error {
	p, chosen := &d.Problem, d.selection.PositiveClass
	switch {
	case chosen == "" || d.Encoding != nil && d.Encoding.Classes != nil:
		return nil
	case p.Loss != engine.Logistic:
		return fault.Invalidf("found with another loss than logistic, which alone has a positive class")
	case p.A == nil || p.B == nil:
		return fault.Invalidf("found without data, or A and b, in this request; make the positive class the larger number instead")
	}
	negative, positive := slices.Min(p.B), slices.Max(p.B)
	if negative == positive || slices.ContainsFunc(p.B, func(b float64) bool { return b != negative && b != positive }) {
		return fault.Invalidf("found a target that does not have just two values")
	}
	switch value, ok := parseClass(chosen); {
	case ok && value == negative:
		negative, positive = positive, negative
	case !ok || value != positive:
		return fault.Invalidf("found %s, expected %v or %v, the values of the target", fault.Quote(chosen), negative, positive)
	}
	for i, b := range p.B {
		p.B[i] = 0
		if b == positive {
			p.B[i] = 1
		}
	}
	d.encoding().Classes = []string{format.Spell(negative), format.Spell(positive)}
	return nil
}

func parseClass(text string) (value float64, ok bool) {
	switch strings.ToLower(text) {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	return parseFinite(text)
}

// encoding makes one for an A that has no names, since only an encoding keeps the classes.
func (d *decoder) encoding() *engine.Encoding {
	if d.Encoding == nil {
		_, n := d.Problem.A.Dims()
		names := make([]string, n)
		for j := range names {
			names[j] = format.Unnamed(j)
		}
		d.Encoding = format.NumericEncoding(names)
	}
	return d.Encoding
}
