package smooth

import "github.com/twometric/twometric/engine/internal/sparse"

// A Hessian is a function's second derivative at the point of its last Update.
// Each has its own buffers, so a function's several Hessians do not disturb
// each other.
type Hessian interface {
	// Update brings it to the function's point. Where the function is flat or
	// concave, a damping from 0 to 1 moves it towards a safe curvature.
	Update(damping float64)
	// Staleness bounds its relative error at the function's point. Where that is
	// +Inf, it must be updated before any other use. Even a constant Hessian goes stale if the function is changed.
	Staleness() float64

	// Select chooses the coordinates that the next four methods act on. The
	// list must not change meanwhile.
	Select(which []int)
	// Diagonal may be a little too large, where the exact one would cost a product for each entry.
	Diagonal(out []float64)
	Product(v, out []float64)
	// Curvature is vᵀHv.
	Curvature(v []float64) float64
	// Rows writes the lower triangle from one row on.
	Rows(from int, dst [][]float64)

	// ProductSeconds and RowsSeconds estimate the times of Product and Rows on
	// any coordinates, and change nothing.
	ProductSeconds(which []int) float64
	RowsSeconds(which []int, from int) float64
}

// Root is a Hessian known as (RA)ᵀ(RA), where R is a square root of the loss's Hessian in its arguments.
type Root interface {
	// RootRows is the length of A's columns. If it is 0, there is no A after all.
	RootRows() int
	// DataColumn copies that of a selected coordinate, without what the loss cannot see,
	// such as samples that have no weight. It returns the length that this had as sent, before any centring.
	DataColumn(j int, dst []float64) (sentLength float64)
	// Farness is how much column j's scale is raised to allow for its own rounding: 1 for most.
	Farness(j int) float64
	// IsWeighted reports whether R may be other than I, and Weigh multiplies by it.
	IsWeighted() bool
	Weigh(v []float64)
}

// LowRank is a Hessian whose Diagonal leaves out the outer products of a few long rows.
type LowRank interface {
	LongRowCount() int
	// LongRows writes their entries at the coordinates which to packed vectors of zeros.
	LongRows(which []int, rows [][]float64)
}

// Factored is a Hessian that is another plus FFᵀ, for a few factors F.
type Factored interface {
	// Split returns the other, and the columns of F on the coordinates which, with their places there for indices.
	Split(which []int) (rest Hessian, factors sparse.Lines)
}

// Sparse is a semidefinite Hessian with few entries.
type Sparse interface {
	// Degree is how many entries of the data coordinate j has.
	Degree(j int) int
	// Form writes the columns of the selection below the diagonal, and the
	// diagonal. It returns false if they have more entries than most.
	Form(most int, below *sparse.Lines, diagonal []float64) bool
	// FormSeconds estimates the time of Form on the selection.
	FormSeconds() float64
	// LeastFormSeconds is a lower estimate that reads no data.
	LeastFormSeconds(which []int) float64
}

// Graph is a Hessian that can list its few entries, for a sparse factorisation.
type Graph interface {
	// FormGraph writes the Hessian on the coordinates which, which must ascend: the
	// lines of its entries off the diagonal, and the diagonal. Where the entries are
	// does not depend on the point. It returns false if they would be more than
	// most, or the team is stopped. The selection is then undefined.
	FormGraph(which []int, most int, graph *sparse.Lines, diagonal []float64) bool
	// GraphSeconds estimates the time of that, and reads no data.
	GraphSeconds(which []int) float64
	// Envelope measures that of the whole Hessian in one pass, but for its few full
	// rows. It gives up early, and returns false, if its Squares exceed most.
	Envelope(most float64) (sparse.Envelope, bool)
}
