package footprint

import (
	"cmp"
	"math"

	"github.com/twometric/twometric/engine"
)

// Sizes are counted in floating point, where a product of dimensions cannot overflow.
const (
	word        = 8.0
	sparseEntry = word + 4
	mostBytes   = 1 << 62

	// fitBytes is a fit's first block of scratch memory and its buffers.
	fitBytes = 8 << 20
	// arenaBytes is the most scratch memory that a solve keeps until its end.
	arenaBytes = 256 << 20
	// A fit keeps about this many vectors of each dimension, and lbfgs its secants too.
	rowVectors, columnVectors, secantVectors = 32, 96, 48
	// The default metric factorises a free set of up to 4√entries, within these bounds.
	leastFactored, mostFactored = 3000, 8000
	// These bound the QR factor that an ill-conditioned fit ends with.
	mostOrthogonalEntries, mostOrthogonalWork = 4e7, 2e10
	// spareEntries is what a sparse Hessian and its factor may each have beyond A's entries.
	spareEntries = 1 << 21
	// mostExtracted is how many sparse entries may be copied before the whole matrix is.
	mostExtracted = 1 << 22

	solutionBytes, traceEntryBytes = 512, 64
	longestTrace                   = 2000
	defaultPathLength              = 100
	defaultFolds                   = 5
)

// Shape is all that the estimate needs of a matrix.
type Shape struct {
	Rows, Columns, Entries int
	Sparse                 bool
}

// ShapeOf returns the zero Shape for nil.
func ShapeOf(m *engine.Matrix) (s Shape) {
	if m != nil {
		data, _, indptr := m.Raw()
		s.Rows, s.Columns = m.Dims()
		s.Entries, s.Sparse = len(data), indptr != nil
	}
	return s
}

func (s Shape) bytes() float64 {
	if s.Sparse {
		return sparseEntry*float64(s.Entries) + word*float64(max(s.Rows, s.Columns))
	}
	return word * float64(s.Entries)
}

// Estimate is the memory of one request, with its data and its result.
type Estimate struct {
	shared, each float64
	// fits is how many can run side by side: the folds or the columns of a batch.
	fits int
}

// Of estimates a solve of p. It takes p's matrices from a, which is A or Q, and
// batch, so they need not be loaded.
func Of(p *engine.Problem, o engine.Options, a, batch Shape) Estimate {
	vectors := word * (rowVectors*float64(a.Rows) + columnVectors*float64(a.Columns))
	e := Estimate{
		shared: a.bytes() + 2*batch.bytes() + resultBytes(p, o, a.Columns, batch.Columns),
		each:   fitBytes + vectors + metricBytes(o, a),
		fits:   1,
	}
	switch {
	case batch.Columns > 0:
		e.shared += copyBytes(p, a) + e.each // The fit that the others are forked from.
		e.fits = batch.Columns
	case p.CV != nil:
		e.each += copyBytes(p, a)
		e.fits = folds(p.CV) + 1
		// The fit to all rows outlasts its turn, and so does the scratch of the others.
		e.shared += e.each + min(arenaBytes, float64(e.fits-2)*e.each)
	default:
		e.each += copyBytes(p, a)
	}
	return e
}

// Bytes is the estimate for a solve that may use that many threads.
func (e Estimate) Bytes(threads int) int64 {
	return int64(min(e.shared+float64(min(threads, e.fits))*e.each, mostBytes))
}

// Threads returns how many of the threads available keep the solve within
// budget, and 1 if none do.
func (e Estimate) Threads(available int, budget int64) int {
	threads := available
	for threads > 1 && e.Bytes(threads) > max(budget, e.Bytes(1)) {
		threads--
	}
	return threads
}

// copyBytes is for the columns made contiguous, or for Q made symmetric.
func copyBytes(p *engine.Problem, a Shape) float64 {
	switch {
	case !a.Sparse:
		return a.bytes() + 16*word*float64(a.Columns) // Columns are padded to cache lines.
	case p.Quadratic != nil:
		return 5 * a.bytes() // Both triangles, as triplets and then compressed.
	}
	return a.bytes() + sparseEntry*float64(min(a.Entries, mostExtracted))
}

func metricBytes(o engine.Options, a Shape) float64 {
	m, n := float64(a.Rows), float64(a.Columns+1)
	baseline := o.Method == engine.FISTA || o.Method == engine.ProximalGradient
	switch {
	case o.Metric == engine.LBFGS:
		return word * secantVectors * n
	case o.Metric == engine.Diagonal || o.Metric == engine.Identity || o.Metric == "" && baseline:
		return 0
	}
	k := min(n, math.Cbrt(mostOrthogonalWork), math.Sqrt(mostOrthogonalWork/m))
	bytes := word * (min((m+k)*k, mostOrthogonalEntries) + k*k/2)
	if a.Sparse && o.Metric != engine.Newton {
		bytes += 2 * sparseEntry * min(float64(a.Entries)+spareEntries, n*n)
	}
	if o.Metric == engine.NewtonCG {
		return bytes
	}
	free := n
	if o.Metric != engine.Newton {
		free = min(n, mostFactored, max(leastFactored, 4*math.Sqrt(float64(a.Entries))))
	}
	// Two triangles. The Hessian keeps a third more rows than the factor has.
	cached := min(n, free*4/3)
	return bytes + word*(cached*cached+free*free)/2
}

func resultBytes(p *engine.Problem, o engine.Options, columns, batchColumns int) float64 {
	solutions := max(1, batchColumns, len(p.Gammas))
	if p.Path != nil {
		solutions = cmp.Or(p.Path.Count, defaultPathLength)
	} else if p.CV != nil && p.Gammas == nil {
		solutions = defaultPathLength
	}
	each := solutionBytes + word*float64(columns)
	if o.SparseX {
		each += word * float64(columns) // An index beside each value, if none is zero.
	}
	if o.Trace {
		each += 2 * longestTrace * traceEntryBytes // A slice grows by doubling.
	}
	return float64(solutions) * each
}

func folds(cv *engine.CV) int {
	labels := map[int]bool{}
	for _, label := range cv.FoldIDs {
		labels[label] = true
	}
	return cmp.Or(len(labels), cv.Folds, defaultFolds)
}
