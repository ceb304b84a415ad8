package engine

import "cmp"

// checkLinearAndFactors takes a quadratic whose Q is square.
func (q *Quadratic) checkLinearAndFactors(isPath bool) error {
	switch n := q.Q.rows; {
	case q.Factors != nil && q.Factors.rows != n:
		return invalid("quadratic.factors", "quadratic.factors has %d rows; expected %d, one for each row of Q, and a column for each factor", q.Factors.rows, n)
	case q.CBatch == nil:
		return checkVector("quadratic.c", q.C, n, "row of Q")
	case q.C != nil:
		return invalid("quadratic.c_batch", "both quadratic.c and quadratic.c_batch are given; expected one of them")
	case q.CBatch.rows != n:
		return invalid("quadratic.c_batch", "quadratic.c_batch has %d rows; expected %d, one for each row of Q, and a column for each solution", q.CBatch.rows, n)
	case isPath:
		return invalid("quadratic.c_batch", "quadratic.c_batch is given with a path, but each column has one solution; expected a single gamma")
	}
	return nil
}

// checkTerms checks the fields that move or replace the term that γ weighs, and what the quantile loss goes with.
func (p *Problem) checkTerms(n int) error {
	d := p.PenaltyMatrix
	switch {
	case p.Loss == Quantile && p.Groups != nil:
		return invalid("groups", "groups is given with the quantile loss, which is solved as a linear programme and so takes no group norms; leave groups out, or use the huber loss")
	case d == nil:
	case d.cols != n:
		return invalid("penalty_matrix", "penalty_matrix has %d columns; expected %d, one for each variable", d.cols, n)
	case p.Groups != nil:
		return invalid("groups", "groups is given with penalty_matrix, whose rows take the place of the entries of x that groups would join; expected one of them")
	case p.PenaltyWeights != nil:
		return invalid("penalty_weights", "penalty_weights is given with penalty_matrix, whose rows take the place of the entries of x that it would weigh; scale those rows instead")
	case p.Function != nil && p.Function.HessianProduct == nil:
		return invalid("penalty_matrix", "penalty_matrix needs the function's HessianProduct; supply it")
	}
	return cmp.Or(checkVector("penalty_center", p.PenaltyCenter, n, "variable"), checkSizes("penalty_center", p.PenaltyCenter))
}

// checkSizes leaves room for the squares of finite numbers.
func checkSizes(field string, values []float64) error {
	for j, v := range values {
		if v < -largestLimit || v > largestLimit {
			return invalid(field, "%s[%d] is %v; expected a number of at most %v in size", field, j, v, largestLimit)
		}
	}
	return nil
}
