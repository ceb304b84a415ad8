package engine

import "slices"

// cutRows cuts the rows that have weight into equal blocks, one for each fold,
// after a first that only trains and takes the remainder. That one's label is −1.
func (p *Problem) cutRows() []int {
	weighted := 0
	for i := range p.A.rows {
		if entry(p.SampleWeights, i, 1) > 0 {
			weighted++
		}
	}
	count := p.CV.count()
	size, later, labels := max(1, weighted/(count+1)), 0, make([]int, p.A.rows)
	for i := range slices.Backward(labels) {
		labels[i] = max(-1, count-1-later/size)
		if entry(p.SampleWeights, i, 1) > 0 {
			later++
		}
	}
	return labels
}

func (p *Problem) checkOrdered(split folds) error {
	switch cv := p.CV; {
	case cv.Seed != 0:
		return invalid("cv.seed", "cv.seed is given with cv.ordered, whose folds are not random; leave it out")
	case cv.FoldIDs == nil && cv.count() == p.A.rows:
		return invalid("cv.folds", "cv.folds is %d; expected at most %d with cv.ordered, since the first row cannot be predicted", cv.count(), p.A.rows-1)
	case len(split.labels) < 3:
		return invalid("cv.ordered", "cv.ordered has %d blocks of rows with any sample weight; expected at least three, since the first only trains", len(split.labels))
	case !p.hasClasses() || !p.Intercept:
		return nil
	}
	for _, homes := range p.classHomes(split) {
		if !slices.Contains(homes[:len(homes)-2], true) {
			return invalid("cv.ordered", "the rows before the last two folds of cv.ordered are all of one class, or lack one; expected rows in order of time, not sorted by class")
		}
	}
	return nil
}

// first is the place of the first fold that is predicted.
func (s folds) first() int {
	if s.isOrdered {
		return 1
	}
	return 0
}

// trains reports whether rows with that label are in the fit that predicts fold k.
func (s folds) trains(label, k int) bool {
	return label < s.labels[k] || label > s.labels[k] && !s.isOrdered
}

// trainingShare is the weight of those rows, as a share of all.
func (s folds) trainingShare(k int) float64 {
	if !s.isOrdered {
		return 1 - s.weights[k]/s.total
	}
	var sum float64
	for _, weight := range s.weights[:k] {
		sum += weight
	}
	return sum / s.total
}
