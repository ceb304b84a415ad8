package engine

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/twometric/twometric/engine/internal/constrained"
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/metric"
	"github.com/twometric/twometric/engine/internal/smooth"
	"github.com/twometric/twometric/engine/internal/sqp"
)

// Shape is all that [EstimateMemory] needs of a matrix.
type Shape struct {
	Rows, Columns int
	// Entries is how many numbers it stores.
	Entries int
	Sparse  bool
}

// Shape returns the matrix's shape, which for nil is the zero Shape.
func (a *Matrix) Shape() Shape {
	if a == nil {
		return Shape{}
	}
	return Shape{Rows: a.rows, Columns: a.cols, Entries: len(a.stored.Values), Sparse: a.stored.Indptr != nil}
}

// Memory is the bytes of a solve, with its matrices and its result. Any of these
// figures is a fit [Options.MemoryBytes].
type Memory struct {
	// Least is what it cannot do without.
	Least int64
	// Usual lets folds run side by side, and has room for the Hessian of an
	// ordinary problem of this shape.
	Usual int64
	// Most is all that it could make use of.
	Most int64
}

// EstimateMemory returns the memory of a valid problem. It takes the shapes of A
// or Q, and of BBatch or CBatch, from its arguments, so those matrices need not be loaded.
func EstimateMemory(problem Problem, options Options, a, batch Shape) Memory {
	need := problem.memoryNeed(&options, a, batch)
	fits := min(need.fits, options.mostThreads())
	whole := func(bytes float64) int64 { return int64(min(bytes, mostBytes)) }
	return Memory{Least: whole(need.total(1, need.leastCache)), Usual: whole(need.withForms(fits, need.usualCache)), Most: whole(need.withForms(fits, need.mostCache))}
}

func (o *Options) mostThreads() int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

// Sizes are counted in floating point, where a product of dimensions cannot overflow.
const (
	word      = 8.0
	mostBytes = 1 << 62

	// fitBytes is a fit's first block of working memory, and its kernels' buffers.
	fitBytes = 6 << 20
	// A fit keeps about this many vectors of each dimension.
	rowVectors, columnVectors = 28, 96
	// Cox keeps so many more for each row, and groups or a concave penalty for each coordinate.
	survivalVectors, penaltyVectors = 40, 32
	// A penalty's centre takes so many, and an entry of a quadratic's factors so many bytes.
	shiftVectors, factorEntryBytes = 10, 96
	// A multinomial keeps so many for each class of each row: 11 for its loss, 3 for each of two
	// Hessians, and 5 for its proof. A fold's scores take 5 more.
	classVectors, foldClassVectors = 22, 5
	// smallCache is the room for Hessians and factors that no fit goes without,
	// and usualCache what it gets however small its matrix.
	smallCache, usualCache = 2 << 20, 12 << 20

	solutionBytes, traceEntryBytes, foldScoreBytes = 640, 64, 128
)

// memoryNeed is a solve's memory by its parts.
type memoryNeed struct {
	// shared is the matrices and the result, and each one fit without its cache.
	shared, each float64
	// A fit's cache is its Hessians and factors.
	leastCache, usualCache, mostCache float64
	// forms is for the faster forms of a sparse matrix, which it can do without: once shared, and once in each fit.
	forms float64
	// fits is how many can run side by side: the folds or the columns of a batch.
	fits int
}

func (n memoryNeed) total(fits int, cache float64) float64 {
	return n.shared + float64(fits)*(n.each+cache)
}

func (n memoryNeed) withForms(fits int, cache float64) float64 {
	return n.total(fits, cache) + float64(fits+1)*n.forms
}

// An allowance is a solve's memory budget by its uses.
type allowance struct {
	// mostFits may run at once, each with cacheBytes for its Hessians and factors.
	mostFits   int
	cacheBytes float64
	// formsBytes is as in memoryNeed.
	formsBytes float64
}

// divide gives a budget first to the fits and their usual caches, then to the forms, and then to larger caches.
func (n memoryNeed) divide(budget int64, threads int) allowance {
	fits := min(n.fits, threads)
	if budget == 0 {
		return allowance{fits, n.mostCache, n.forms}
	}
	for fits > 1 && n.total(fits, n.usualCache) > float64(budget) {
		fits--
	}
	n.forms = min(n.forms, max(0, float64(budget)-n.total(fits, n.usualCache))/float64(fits+1))
	cache := (float64(budget) - n.withForms(fits, 0)) / float64(fits)
	return allowance{fits, min(max(cache, n.leastCache), n.mostCache), n.forms}
}

func (p *Problem) memoryNeed(o *Options, a, batch Shape) memoryNeed {
	if p.Function != nil {
		a = Shape{Rows: len(p.X0), Columns: len(p.X0)}
	}
	if p.By != nil {
		return p.groupsNeed(o, a)
	}
	width := p.width()
	whole := Shape{Rows: a.Rows * max(1, width-1), Columns: a.Columns * width, Entries: a.Entries * width, Sparse: a.Sparse}
	need := memoryNeed{
		shared: a.bytes() + 2*batch.bytes() + p.restatedBytes(a, batch) + p.resultBytes(o, whole.Columns, batch.Columns),
		each:   fitBytes + word*(rowVectors*float64(a.Rows)+columnVectors*float64(whole.Columns)) + p.jointBytes(o, a, width),
		fits:   1,
	}
	if o.Metric == LBFGS || p.Function != nil {
		need.each += word * metric.SecantVectors * float64(whole.Columns)
	}
	if p.Groups != nil || p.isConcave() || p.L1Ratio != nil {
		need.each += word * penaltyVectors * float64(whole.Columns)
	}
	if p.PenaltyCenter != nil {
		need.each += word * shiftVectors * float64(whole.Columns)
	}
	if p.Quadratic != nil { // The factors are also kept by columns, and listed for the preconditioner and the programme.
		need.shared += 2 * p.Quadratic.Factors.Shape().bytes()
		need.each += factorEntryBytes * float64(p.Quadratic.Factors.Shape().Entries)
	}
	if a.Sparse {
		need.forms = design.FormsBytes(a.Rows, a.Columns, a.Entries) * max(1, float64(width)/2)
	}
	p.addRows(&need, &whole, width, max(batch.Columns, 1))
	if p.hasClasses() {
		need.each += word * family.RankingVectors * float64(a.Rows)
	}
	need.leastCache, need.usualCache, need.mostCache = p.cacheBytes(o, whole, a.bytes())
	p.addProgramme(&need, a, width)
	if p.AutoLossScale {
		p.addScaleEstimate(&need, a, batch)
	}
	switch {
	case batch.Columns > 0:
		need.shared += p.copyBytes(a) + need.each // The fits are forked from one more.
		need.fits = batch.Columns
	case p.CV != nil:
		need.fits = p.CV.mostFolds() + 1
		need.shared += p.copyBytes(a) + foldScoreBytes*float64(need.fits)*float64(p.mostSolutions())
		need.each += p.centredBytes(a)
	case p.isLongPath():
		need.each += p.copyBytes(a) + p.centredBytes(a)
	default:
		need.each += p.copyBytes(a)
	}
	return need
}

// groupsNeed takes each fit to be of the largest group, and counts all of it as a cache.
func (p *Problem) groupsNeed(o *Options, a Shape) memoryNeed {
	// The rows are listed by group, and a sparse A is copied by rows through triplets.
	shared := a.bytes() + word*float64(a.Rows)
	if a.Sparse {
		shared += 4 * a.bytes()
	}
	one, largest := *p, a
	one.By, largest.Rows = nil, slices.Max(p.groupRows())
	largest.Entries = int(float64(a.Entries) * float64(largest.Rows) / float64(a.Rows))
	each := one.memoryNeed(o, largest, Shape{})
	one.CV, one.Path, one.Gammas = nil, nil, nil
	solution := one.resultBytes(o, a.Columns*p.width(), 0)
	if p.CV != nil {
		const curves = 5
		solution += curves * word * float64(p.mostSolutions())
	}
	return memoryNeed{
		shared: shared + solution*float64(len(p.ByNames)), fits: len(p.ByNames),
		leastCache: each.total(1, each.leastCache), usualCache: each.withForms(1, each.usualCache), mostCache: each.withForms(1, each.mostCache),
	}
}

// addScaleEstimate counts the pilot fits. A batch runs one beside each fit, and any other problem before its fits.
func (p *Problem) addScaleEstimate(need *memoryNeed, a, batch Shape) {
	const rowWords = 8 // hashes, their weights and the residuals
	if batch.Columns > 0 {
		need.each = 2*need.each + need.usualCache
	}
	need.each += word*rowWords*float64(a.Rows) + p.centredBytes(a)
}

func (s Shape) bytes() float64 {
	if s.Sparse {
		return (word+4)*float64(s.Entries) + word*float64(max(s.Rows, s.Columns))
	}
	return word * float64(s.Entries)
}

// jointBytes is for a joint loss's states, for what its Hessians are summed in, and for centred columns.
func (p *Problem) jointBytes(o *Options, a Shape, width int) float64 {
	if _, ok := p.family().(family.Joint); !ok {
		return 0
	}
	rows, vectors := float64(a.Rows), float64(survivalVectors)
	if width > 1 && p.CV != nil {
		vectors = (classVectors + foldClassVectors) * float64(width)
	} else if width > 1 {
		vectors = classVectors * float64(width)
	}
	if !a.Sparse || width == 1 {
		return word*vectors*rows + smooth.BatchBytes(rows) + a.bytes()
	}
	entries := float64(a.Entries) + rows // with the intercept's
	listed := entries * float64(width)
	if o.Metric != Newton {
		listed = min(listed, smooth.MostListed(entries))
	}
	return word*vectors*rows + smooth.RowEntryBytes*listed
}

// addRows counts the constraints, with their slacks as further coordinates, and the penalty's rows.
func (p *Problem) addRows(need *memoryNeed, whole *Shape, width, solutions int) {
	// An entry is held by rows and by columns, and as triplets on the way.
	const entryBytes, rowWords = 60, 32
	if !p.isConstrained() && p.PenaltyMatrix == nil {
		return
	}
	var given Shape
	if p.Constraints != nil {
		given = p.Constraints.A.Shape()
	}
	if p.isPath() {
		solutions = p.mostSolutions()
	}
	penalised, columns := p.PenaltyMatrix.Shape(), float64(whole.Columns)
	limited := float64(given.Rows+1) * float64(width)
	rows, entries := limited+float64(penalised.Rows*width), float64(given.Entries+penalised.Entries)*float64(width)+columns
	need.shared += given.bytes() + penalised.bytes() + entryBytes*(entries+rows) + word*limited*float64(solutions)
	need.each += word * ((rowWords+columnVectors)*limited + columnVectors*columns)
	whole.Rows, whole.Columns, whole.Entries = whole.Rows+int(rows), whole.Columns+int(rows), whole.Entries+int(entries)
}

// addProgramme gives the cache room for a quadratic programme, if the problem could need one. The size of its sparse
// factor is not known in advance: a chain's has a few entries for each node, and a grid's dozens.
func (p *Problem) addProgramme(need *memoryNeed, a Shape, width int) {
	const entryBytes, usualFill, mostFill, mostDense = 48, 12, 500, 8000
	loss := p.family()
	_, isHuberLike := loss.(family.HuberLike)
	_, isPiecewise := loss.(family.Piecewise)
	mayBeBanded := a.Sparse && a.Rows >= a.Columns && loss.Traits().Quadratic
	if !p.hasRows() && !isHuberLike && !mayBeBanded {
		return
	}
	var limited Shape
	if p.Constraints != nil {
		limited = p.Constraints.A.Shape()
	}
	penalised, n := p.PenaltyMatrix.Shape(), float64(a.Columns*width+width)
	factored := n + float64((limited.Rows+penalised.Rows+1)*width)
	nodes, entries, hessian := factored, n+float64((limited.Entries+penalised.Entries)*width), min(n, mostDense)*min(n, mostDense)
	isWide := p.A != nil && 2*a.Rows <= a.Columns
	if isPiecewise || isWide {
		nodes += float64(a.Rows)
	}
	if a.Sparse || isWide {
		hessian = min(hessian, 2*float64(a.Entries*width))
	}
	least := sqp.CoordinateBytes*nodes + entryBytes*(entries+hessian)
	usual := least + entryBytes*min(usualFill, factored)*factored
	need.mostCache += least + entryBytes*min(mostFill, factored)*factored
	switch {
	case p.PenaltyMatrix != nil || loss.Traits().Kinked:
		need.leastCache, need.usualCache = need.leastCache+least, need.usualCache+usual
	case limited.Rows > constrained.FewRows:
		need.usualCache += usual
	}
}

// copyBytes is for the columns made contiguous, or for Q made symmetric.
func (p *Problem) copyBytes(a Shape) float64 {
	switch {
	case !a.Sparse:
		return a.bytes() + 16*word*float64(a.Columns) // Columns are padded to cache lines.
	case p.Quadratic != nil:
		return 5 * a.bytes() // Both triangles, as triplets and then compressed.
	}
	return a.bytes()
}

// centredBytes is for the columns that a fit centres, beside a copy that is shared.
func (p *Problem) centredBytes(a Shape) float64 {
	if !p.Intercept {
		return 0
	}
	// A wide fit uses few of its columns at a time, and a sparse one centres only those nearly full.
	return min(a.bytes(), word*float64(a.Rows)*8*float64(a.Rows))
}

// cacheBytes takes the shape of the whole problem, and the bytes of its matrix as it is stored.
func (p *Problem) cacheBytes(o *Options, a Shape, stored float64) (least, usual, most float64) {
	if o.Method.isBaseline() && p.Quadratic == nil && !p.AutoLossScale {
		return 0, 0, 0
	}
	m, n := float64(a.Rows), float64(a.Columns+p.width())
	copies := p.orthogonalCopies()
	most = metric.UsefulBytes(m, n, float64(a.Entries), copies, a.Sparse)
	least = smallCache
	if o.Metric == Newton { // It factorises whatever is free.
		least = metric.FactorBytes(n)
	}
	// Without a ridge, a solution has no more free coordinates than there are rows.
	free := n
	if p.Ridge == 0 && p.L1Ratio == nil && p.Groups == nil {
		free = min(n, m)
	}
	orthogonal := copies * metric.OrthogonalBytes(m+2*free, free)
	if p.CV != nil { // Folds that need it are rare, and each would have this room.
		orthogonal = min(orthogonal, usualCache)
	}
	usual = min(metric.FactorBytes(free)+orthogonal, max(stored, usualCache))
	if p.Quadratic != nil && !a.Sparse { // Only a whole factor proves it convex.
		usual = min(metric.FactorBytes(n), most)
	}
	usual = max(usual, least)
	return least, usual, max(most, usual)
}

// orthogonalCopies is how many copies of the columns QR holds. All but plain least squares needs a second
// stage, and a multinomial has rows for one class more than its rank counts.
func (p *Problem) orthogonalCopies() float64 {
	if p.family().Traits().Quadratic && p.SampleWeights == nil && p.Ridge == 0 && p.L1Ratio == nil && p.Groups == nil && !p.isConstrained() {
		return 1
	}
	width := float64(p.width())
	return 2 * width / max(1, width-1)
}

func (p *Problem) resultBytes(o *Options, columns, batchColumns int) float64 {
	solutions := max(1, batchColumns)
	if p.isPath() {
		solutions = p.mostSolutions()
	}
	each := solutionBytes + word*float64(columns)
	if o.SparseX {
		each += word * float64(columns) // An index beside each value, if none is zero.
	}
	if o.Trace {
		each += 2 * (2*traceEnds + traceMiddle) * traceEntryBytes // A slice grows by doubling.
	}
	return float64(solutions) * each
}
