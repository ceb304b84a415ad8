package kernel

var (
	exp, log1p                                               = expGo, log1pGo
	sparseDots, sparseSquares, addSparseCombination          = sparseDotsGo, sparseSquaresGo, addSparseCombinationGo
	sparseRowMoments, addSparseColumnMoments, sparseLaneDots = sparseRowMomentsGo, addSparseColumnMomentsGo, sparseLaneDotsGo
)
