package request

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/features"
	"github.com/twometric/twometric/internal/memory"
)

func isCategorical(term features.Term) bool { return term.Kind == features.Categorical }

// dropFirstLevels leaves out a category's first level where an intercept can stand for it at no cost.
// If a penalty, bound or constraint touches the category, the fit would then depend on which level is first.
func (d *decoder) dropFirstLevels() error {
	p, e := &d.Problem, d.Encoding
	// Cox's baseline hazard acts as an intercept.
	hasFreeIntercept := p.Intercept && p.InterceptLower == nil && p.InterceptUpper == nil || p.Loss == engine.Cox
	if d.fit == nil || !hasFreeIntercept || !slices.ContainsFunc(e.Columns, isCategorical) {
		return nil
	}
	starts := e.Starts()
	touched, isDropped := d.touchedFeatures(e.Width()), make([]bool, e.Width())
	for k := range e.Columns {
		if term := &e.Columns[k]; len(term.Levels) > 0 && !slices.Contains(touched[starts[k]:starts[k+1]], true) {
			term.DropFirstLevel()
			isDropped[starts[k]] = true
		}
	}
	if !slices.Contains(isDropped, true) {
		return nil
	}
	if err := d.dropFeatures(isDropped); err != nil {
		return err
	}
	// A list that counts only the remaining features was passed over so far.
	starts, touched = e.Starts(), d.touchedFeatures(e.Width())
	for k, term := range e.Columns {
		if term.Reference != nil && slices.Contains(touched[starts[k]:starts[k+1]], true) {
			return fault.Within("data", fault.Invalidf("found a list with no entry for the level %s of %s, though it penalises, bounds or constrains the others; "+
				"give the features by name, or an entry for each of the %d with every level", fault.Quote(*term.Reference), fault.Quote(term.Name), len(isDropped)))
		}
	}
	return nil
}

// touchedFeatures marks, among n, those that any penalty, bound or constraint has a say in.
func (d *decoder) touchedFeatures(n int) []bool {
	p := &d.Problem
	hasGamma := p.Gamma != 0 || p.Path != nil || p.CV != nil && p.Gammas == nil || slices.ContainsFunc(p.Gammas, func(g float64) bool { return g != 0 })
	hasL1, hasSquares := p.L1Ratio == nil || *p.L1Ratio > 0, p.L1Ratio != nil && *p.L1Ratio < 1
	touched := make([]bool, n)
	for j := range touched {
		entry := func(list []float64, absent float64) float64 {
			switch len(list) {
			case 1:
				return list[0]
			case n:
				return list[j]
			}
			return absent
		}
		isWeighed := entry(p.PenaltyWeights, 1) != 0 || entry(p.L2Weights, 0) != 0
		if p.PenaltyMatrix != nil { // Only the squared term reaches beyond its columns.
			isWeighed = hasSquares && entry(p.L2Weights, 1) != 0
		}
		isPenalised := p.Ridge != 0 || hasGamma && isWeighed
		touched[j] = isPenalised || p.Sum != nil || !math.IsInf(entry(p.Lower, math.Inf(-1)), 0) || !math.IsInf(entry(p.Upper, math.Inf(1)), 0)
	}
	touchColumns := func(a *engine.Matrix) {
		if a != nil && a.Shape().Columns == n {
			for e := range a.Storage().NonZeros() {
				touched[e.Column] = true
			}
		}
	}
	if p.Constraints != nil {
		touchColumns(p.Constraints.A)
	}
	if hasGamma && hasL1 {
		touchColumns(p.PenaltyMatrix)
	}
	return touched
}

// dropFeatures removes their entries from the lists that have one for each feature, and their columns from such matrices.
func (d *decoder) dropFeatures(isDropped []bool) (err error) {
	p, n := &d.Problem, len(isDropped)
	for _, list := range []*[]float64{&p.Lower, &p.Upper, &p.PenaltyWeights, &p.PenaltyCenter, &p.L2Weights} {
		if len(*list) == n {
			*list = without(*list, isDropped)
		}
	}
	if len(p.Groups) == n {
		p.Groups = without(p.Groups, isDropped)
	}
	classes := 1
	if p.Loss == engine.Multinomial {
		classes = len(d.Encoding.Classes)
	}
	if p.X0 != nil && len(p.X0) == classes*n {
		p.X0 = without(p.X0, isDropped)
	}
	for _, f := range d.sentMatrices(matrixField.hasColumnPerVariable) {
		if slot := f.slot(p); err == nil && (*slot).Shape().Columns == n {
			*slot, err = withoutColumns(*slot, isDropped, d.limits.Memory)
		}
	}
	return err
}

// withoutColumns returns a sparse matrix, with one column of zeros if none is left.
func withoutColumns(a *engine.Matrix, isDropped []bool, account *memory.Account) (*engine.Matrix, error) {
	if err := account.Take(movedBytes(a.Storage())); err != nil {
		return nil, err
	}
	newColumn, kept := slices.Repeat([]int{-1}, len(isDropped)), 0
	for j := range newColumn {
		if !isDropped[j] {
			newColumn[j] = kept
			kept++
		}
	}
	return engine.Adopt(a.Storage().Moved(a.Shape().Rows, max(kept, 1), func(i, j int) (int, int) { return i, newColumn[j] }))
}

// without works in place, on a list that may go through the features several times.
func without[T any](entries []T, isDropped []bool) []T {
	kept := entries[:0]
	for k, entry := range entries {
		if !isDropped[k%len(isDropped)] {
			kept = append(kept, entry)
		}
	}
	return kept
}
