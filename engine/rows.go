package engine

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/twometric/twometric/engine/internal/constrained"
	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
	"github.com/twometric/twometric/internal/matrix"
)

// hasRows is true of a problem for package constrained: one with constraints, a penalty matrix, or samples with a kink.
func (p *Problem) hasRows() bool {
	return p.isConstrained() || p.PenaltyMatrix != nil || p.family().Traits().Kinked
}

// rowsField names what keeps a problem from the method of multipliers.
func (p *Problem) rowsField() string {
	if p.PenaltyMatrix != nil {
		return "penalty_matrix"
	}
	return "loss"
}

// prepareRows gives the call the problem's, if it has any.
func (c *call) prepareRows(t *team.Team, p *Problem) {
	if p.hasRows() {
		c.rows = p.listRows(t)
		c.feasibility = constrained.NewFeasibility(t, c.rows, p.width(), p.boundsAt, c.cacheBytes)
	}
}

// listRows has the sum and then the other constraints for each class in turn, and after those the penalty's rows likewise.
func (p *Problem) listRows(t *team.Team) *constraint.Rows {
	n, classes := p.dimension(), p.width()
	var limited, penalised sparse.Lines
	if p.Constraints != nil {
		limited = p.Constraints.A.byRows()
	}
	if p.PenaltyMatrix != nil {
		penalised = p.PenaltyMatrix.byRows()
	}
	rows := constraint.New(n * classes)
	rows.Reserve(t, classes*(1+limited.Count+penalised.Count), classes*(n+len(limited.Value)+len(penalised.Value)))
	for k := range classes {
		if p.Sum != nil {
			rows.Limit(sparse.Vector{Value: slices.Repeat([]float64{1}, n)}, k*n, *p.Sum, *p.Sum)
		}
		for i := range limited.Count {
			lower, upper := p.Constraints.limitsAt(i)
			rows.Limit(lineOf(limited, i), k*n, lower, upper)
		}
	}
	for k := range classes {
		for i := range penalised.Count {
			rows.Penalise(lineOf(penalised, i), k*n)
		}
	}
	return rows
}

// byRows is the matrix's rows, which are dense if they are stored so.
func (a *Matrix) byRows() sparse.Lines {
	if a.stored.Layout == matrix.RowMajor {
		return linesOf(&a.stored)
	}
	return a.sparseRows()
}

func lineOf(lines sparse.Lines, k int) sparse.Vector {
	if lines.Start == nil {
		return sparse.Vector{Value: lines.Value[k*lines.Length:][:lines.Length]}
	}
	return lines.Line(k)
}

// sparseRows is the matrix as compressed rows, whatever its layout.
func (a *Matrix) sparseRows() sparse.Lines {
	if a.stored.Layout == matrix.CSR {
		return linesOf(&a.stored)
	}
	var rows, columns []int32
	var values []float64
	for e := range a.stored.NonZeros() {
		rows, columns, values = append(rows, int32(e.Row)), append(columns, int32(e.Column)), append(values, e.Value)
	}
	return sparse.FromTriplets(a.rows, a.cols, rows, columns, values)
}

// compressMatrix stores a dense A or Q sparsely if it is nearly all zeros, as an
// identity or a basis of splines is. Only then can its factor with the rows be sparse.
func (p *Problem) compressMatrix() {
	const leastZerosPerEntry = 20
	a := p.matrix()
	if a == nil || a.Shape().Sparse {
		return
	}
	room := len(a.stored.Values) / leastZerosPerEntry
	for _, v := range a.stored.Values {
		if v != 0 {
			if room--; room < 0 {
				return
			}
		}
	}
	a = matrixOfLines(matrix.CSR, a.rows, a.cols, a.sparseRows())
	if p.Quadratic != nil {
		p.Quadratic = new(*p.Quadratic)
		p.Quadratic.Q = a
	} else {
		p.A = a
	}
}

// isInfeasible looks for a conflict among the constraints, unless that has been done.
func (c *call) isInfeasible() bool { return c.feasibility != nil && c.feasibility.HasConflict() }

// describeRows adds the multipliers and the violation to a result.
func (f *fit) describeRows(result *Result) {
	if !f.problem.isConstrained() {
		return
	}
	violation := f.rows.Violation(f.own.Point().X)
	result.ConstraintViolation, result.Multipliers = &violation, f.solver.(*constrained.Solver).Multipliers()
	if result.IsUnsolved() || firstNonFinite(result.Multipliers) >= 0 {
		clear(result.Multipliers)
	}
	if result.Status != Converged && result.Status != Infeasible {
		result.Message += fmt.Sprintf(" The point violates the constraints by %.2g of a row's terms.", violation)
	}
}

// nameConflict says why no x meets the constraints.
func (p *Problem) nameConflict(c constrained.Conflict) string {
	if c.Bounded == nil {
		return fmt.Sprintf("No x meets %s.", p.nameRows(c.Rows))
	}
	return fmt.Sprintf("No x meets %s within the bounds of %s.", p.nameRows(c.Rows), p.nameColumns(c.Bounded))
}

// nameRows takes ascending places among the sum and the constraints.
func (p *Problem) nameRows(rows []int) string {
	var sum string
	var numbers []string
	for k, i := range rows {
		switch {
		case p.Sum != nil && i == 0:
			sum = "sum"
		case len(numbers) == mostNamed:
			numbers = append(numbers, fmt.Sprintf("%d more", len(rows)-k))
		case len(numbers) > mostNamed:
		case p.Sum != nil:
			numbers = append(numbers, strconv.Itoa(i-1))
		default:
			numbers = append(numbers, strconv.Itoa(i))
		}
	}
	if sum != "" && numbers != nil {
		sum += " and "
	}
	switch len(numbers) {
	case 0:
		return sum
	case 1:
		return sum + "row " + numbers[0] + " of constraints"
	}
	return sum + "rows " + inWords(numbers, "and") + " of constraints"
}
