package request

import (
	"slices"

	"github.com/twometric/twometric/engine"
)

// axis is what the rows or the columns of a matrix stand for, which decides what their labels are matched with.
type axis int

const (
	// unmatched is for factors, whose names mean nothing to the problem.
	unmatched axis = iota
	samples
	// naming is for the variables in the matrix that gives them their order and their names.
	naming
	// variables are put in that order.
	variables
	solutions
	// combinations are linear ones of the variables, such as constraints.
	combinations
)

// matrixField is a field of a problem that holds a matrix. Any of them may be a stored one.
type matrixField struct {
	path          string
	rows, columns axis
	// slot returns the matrix's place, and makes the object around it if need be.
	slot func(*engine.Problem) **engine.Matrix
}

var matrixFields = []matrixField{
	{"A", samples, naming, func(p *engine.Problem) **engine.Matrix { return &p.A }},
	{"b_batch", samples, solutions, func(p *engine.Problem) **engine.Matrix { return &p.BBatch }},
	{"quadratic.Q", naming, naming, func(p *engine.Problem) **engine.Matrix { return &made(&p.Quadratic).Q }},
	{"quadratic.factors", variables, unmatched, func(p *engine.Problem) **engine.Matrix { return &made(&p.Quadratic).Factors }},
	{"quadratic.c_batch", variables, solutions, func(p *engine.Problem) **engine.Matrix { return &made(&p.Quadratic).CBatch }},
	{"penalty_matrix", combinations, variables, func(p *engine.Problem) **engine.Matrix { return &p.PenaltyMatrix }},
	{ConstraintMatrix, combinations, variables, func(p *engine.Problem) **engine.Matrix { return &made(&p.Constraints).A }},
}

// matrixAt returns the zero value for a field that holds no matrix.
func matrixAt(path string) matrixField {
	if k := slices.IndexFunc(matrixFields, func(f matrixField) bool { return f.path == path }); k >= 0 {
		return matrixFields[k]
	}
	return matrixField{}
}

// matrixSlot returns where the matrix of a field belongs.
func (r *Request) matrixSlot(path string) **engine.Matrix { return matrixAt(path).slot(&r.Problem) }

// Matrices returns those that the request holds, which a stored one is only after [Request.Resolve].
func (r *Request) Matrices() (held []*engine.Matrix) {
	p := r.Problem // The slots may add objects to it.
	for _, f := range matrixFields {
		if m := *f.slot(&p); m != nil {
			held = append(held, m)
		}
	}
	return held
}

// BatchOf returns the matrix that has a column for each of a problem's solutions, or nil.
func BatchOf(p *engine.Problem) *engine.Matrix {
	if p.Quadratic != nil {
		return p.Quadratic.CBatch
	}
	return p.BBatch
}

// sentMatrices lists the fields of some kind that were given, and whose matrix is at hand.
func (d *decoder) sentMatrices(is func(matrixField) bool) (sent []matrixField) {
	for _, f := range matrixFields {
		if is(f) && d.has(f.path) && *f.slot(&d.Problem) != nil {
			sent = append(sent, f)
		}
	}
	return sent
}

func (f matrixField) hasRowPerVariable() bool    { return f.rows == variables }
func (f matrixField) hasColumnPerVariable() bool { return f.columns == variables }

// header is the names of a matrix's columns.
type header struct {
	names []string
	// isKeyed is set for a list of objects, whose names have no order.
	isKeyed bool
}

// takeLabels keeps the names of a matrix's columns and the labels of its rows, for other fields to be matched with.
func (d *decoder) takeLabels(f matrixField, columns header, rows func() []string) (err error) {
	if columns.names != nil {
		if d.headers == nil {
			d.headers = map[string]header{}
		}
		d.headers[f.path] = columns
	}
	if f.rows == naming {
		d.variableNames, err = d.matchRowsOfQ(columns.names, rows)
		return err
	}
	if f.columns == naming {
		d.variableNames = columns.names
	}
	d.rowLabels[f.path] = rows
	return nil
}

// name keeps a header that names the features of A, or the solutions.
func (r *Request) name(f matrixField, columns []string) {
	switch {
	case f.path == "A":
		r.FeatureNames = columns
	case f.columns == solutions:
		r.BatchNames = columns
	}
}
