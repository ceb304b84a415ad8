// Command gen writes the kernel package's assembly and the Go that dispatches
// to it. It is a module of its own so that the service does not depend on avo.
//
// Each kernel is described once for x86, at any vector width, and once for arm64,
// in the files named neon. It does what its Go twin in the kernel package does.
// The callers check all bounds.
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
)

const (
	x86Constraint   = "amd64 && !purego"
	neonConstraint  = "arm64 && !purego"
	otherConstraint = "!(amd64 || arm64) || purego"

	view = "data []float64, stride int, list [][]float64, offset, count, length, ahead int, "
)

type kernel struct {
	name, params, result string
	emit                 func(isa)
	emitNEON             func(*neon)
}

func (k kernel) signature() string { return strings.TrimSpace("(" + k.params + ") " + k.result) }
func (k kernel) narrow() bool      { return k.emitNEON == nil }

var kernels = []kernel{
	{"dot", "x, y []float64", "float64", isa.dot, (*neon).dot},
	{"sum", "x []float64", "float64", isa.sum, (*neon).sum},
	{"axpy", "alpha float64, x, y []float64", "", isa.axpy, (*neon).axpy},
	{"mul", "dst, x, y []float64", "", isa.mul, (*neon).mul},
	{"add", "dst, x, y []float64", "", isa.add, (*neon).add},
	{"prefetch", "x []float64", "", isa.prefetch, (*neon).prefetch},
	{"weightedDistance", "w, x, y []float64", "float64", isa.weightedDistance, (*neon).weightedDistance},
	{"addDots", view + "r, dot []float64", "", isa.addDots, (*neon).addDots},
	{"addCombination", view + "r, dot []float64", "", isa.addCombination, (*neon).addCombination},
	{"addRowMoments", view + "r, w, dot, sum, square []float64", "", isa.addRowMoments, (*neon).addRowMoments},
	{"addColumnMoments", view + "r, w, dot, sum, square []float64", "", isa.addColumnMoments, (*neon).addColumnMoments},
	{"pack", "panel []float64, rows [][]float64, offset int, w []float64", "", isa.pack, (*neon).pack},
	{"addProducts", "tile, panel []float64, rows [][]float64, offset, depth int", "", isa.addProducts, (*neon).addProducts},
	{"addUpperProducts", "tile, panel []float64, rows [][]float64, offset, depth int", "", isa.addUpperProducts, (*neon).addUpperProducts},
	{"subtractProducts", "tile, panel, other []float64, depth int", "", isa.subtractProducts, (*neon).subtractProducts},
	{"divide", "tile, triangle, inverse []float64", "", isa.divide, (*neon).divide},
	{"applyReflectors", "panel, spill, reflectors []float64, rank, count int", "", isa.applyReflectors, (*neon).applyReflectors},
	{"exp", "dst, x []float64", "", isa.exp, (*neon).exp},
	{"log1p", "dst, x []float64", "", isa.log1p, (*neon).log1p},
	{"logistic", "value, slope, curvature, z, y []float64", "", isa.logistic, (*neon).logistic},
	{"weigh", "residual, w, value, slope, curvature []float64", "(valueSum, slopeSquares, curvatureSum float64)", isa.weigh, (*neon).weigh},
	{"change", "w, dz, z, value, oldValue, oldSlope, oldCurvature []float64", "(sum, longest float64)", isa.change, (*neon).change},
	{"sumSlopes", "w, value, slope, curvature []float64", "(sum, size, pearson, valueSize, steepest float64)", isa.sumSlopes, (*neon).sumSlopes},
	{"sparseLaneDots", sparseView + "first int, v, out []float64", "", isa.sparseLaneDots, (*neon).sparseLaneDots},
	{"screen", "masks []uint8, x, g, weight, length []float64, gamma, radius float64", "", isa.screen, (*neon).screen},
	{"addSliceDots", sliceView + "v, out []float64", "", isa.addSliceDots, (*neon).addSliceDots},
	{"addSliceCombination", sliceView + "v, out []float64", "", isa.addSliceCombination, (*neon).addSliceCombination},
}

// narrowKernels gain nothing from wider registers, so AVX-512 shares their AVX2 code.
// They mostly move single elements, which on arm64 is left to the compiler.
var narrowKernels = []kernel{
	{"sparseDots", sparseView + "v, out []float64", "", isa.sparseDots, nil},
	{"sparseRowMoments", sparseView + "r, w, dot, sum, square []float64", "", isa.sparseRowMoments, nil},
	{"addSparseCombination", sparseView + "v, out []float64", "", isa.addSparseCombination, nil},
	{"addSparseColumnMoments", sparseView + "r, w, moments []float64", "", isa.addSparseColumnMoments, nil},
	{"unpack", "rows [][]float64, panel []float64, count int", "", isa.unpack, nil},
	{"gatherLines", "data []float64, stride int, which []int, dst [][]float64, offset int", "", isa.gatherLines, nil},
	{"mark", "masks []uint64, index, pileOf []int32", "", isa.mark, nil},
	{"deal", "index []int32, value []float64, high, low int32, pileOf []int32, cursors []int, tags []int32, values []float64", "", isa.deal, nil},
}

func main() {
	ConstraintExpr("amd64,!purego")
	declareMasks()
	for _, k := range kernels {
		for _, set := range instructionSets {
			k.declare(set)
		}
	}
	for _, k := range narrowKernels {
		k.declare(instructionSets[0])
	}
	declareConstants()
	Generate()
	writeGo("../dispatch_amd64.go", x86Constraint, dispatch(x86Cases))

	write("../kernels_arm64.s", neonConstraint, neonAssembly())
	writeGo("../kernels_arm64.go", neonConstraint, neonStubs())
	writeGo("../dispatch_arm64.go", neonConstraint, dispatch(neonCases))

	writeGo("../dispatch_other.go", otherConstraint, dispatch(noCases))
}

func (k kernel) declare(set isa) {
	TEXT(k.name+set.name, NOSPLIT, "func"+k.signature())
	Pragma("noescape")
	k.emit(set)
	VZEROUPPER()
	RET()
}
