package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The shapes of the kernel package's panels and tiles.
const (
	panelRows   = 16
	tileColumns = 8
	columnBytes = panelRows * word
)

// cell addresses a row and column of the panel at pointer.
func cell(pointer reg.Register, row, column int) Mem {
	return Mem{Base: pointer, Disp: column*columnBytes + row*word}
}

// rowPointers loads the addresses of element offset of count rows.
func rowPointers(first, count int, offset reg.Register) []reg.Register {
	headers := base("rows")
	pointers := make([]reg.Register, count)
	for r := range pointers {
		pointers[r] = GP64()
		MOVQ(Mem{Base: headers, Disp: (first + r) * sliceHeader}, pointers[r])
		LEAQ(at(pointers[r], offset), pointers[r])
	}
	return pointers
}

// pack transposes two columns of four rows at a time, and fills a cache line of
// the panel in each turn. Wider vectors gain nothing here.
func (s isa) pack() {
	for top := 0; top < panelRows; top += 8 {
		rows := rowPointers(top, 8, integer("offset"))
		panel, w, left, k := base("panel"), base("w"), lengthOf("w"), newIndex()
		countDown(left, 2, func() {
			VBROADCASTF128(at(w, k), ymm(3))
			for r := 0; r < 8; r += 4 {
				for odd := range 2 {
					VMOVUPD(at(rows[r+odd], k), xmm(odd))
					VINSERTF128(U8(1), at(rows[r+odd+2], k), ymm(odd), ymm(odd))
					VMULPD(ymm(3), ymm(odd), ymm(odd))
				}
				VUNPCKLPD(ymm(1), ymm(0), ymm(2))
				VMOVUPD(ymm(2), cell(panel, top+r, 0))
				VUNPCKHPD(ymm(1), ymm(0), ymm(2))
				VMOVUPD(ymm(2), cell(panel, top+r, 1))
			}
			ADDQ(U32(2*columnBytes), panel)
			ADDQ(U8(2), k)
		})
	}
}

// unpack transposes as pack does, four columns of two rows at a time.
func (isa) unpack() {
	for top := 0; top < panelRows; top += 8 {
		rows := rowPointers(top, 8, newIndex())
		panel, left, k := base("panel"), integer("count"), newIndex()
		countDown(left, 4, func() {
			for r := 0; r < 8; r += 2 {
				for odd := range 2 {
					VMOVUPD(cell(panel, top+r, odd), xmm(odd))
					VINSERTF128(U8(1), cell(panel, top+r, odd+2), ymm(odd), ymm(odd))
				}
				VUNPCKLPD(ymm(1), ymm(0), ymm(2))
				VMOVUPD(ymm(2), at(rows[r], k))
				VUNPCKHPD(ymm(1), ymm(0), ymm(2))
				VMOVUPD(ymm(2), at(rows[r+1], k))
			}
			ADDQ(U32(4*columnBytes), panel)
			ADDQ(U8(4), k)
		})
	}
}

// An operand walks the second factor of a tile's product, for columns first to
// first+count-1: entry addresses the values so much deeper than the current ones,
// and advance moves deeper.
type operand func(first, count int) (entry func(column, deeper int) Mem, advance func(by int))

func (s isa) addProducts()      { s.multiply(panelRows, VADDPD, rowOperand) }
func (s isa) addUpperProducts() { s.multiply(panelRows/2, VADDPD, rowOperand) }
func (s isa) subtractProducts() { s.multiply(panelRows, VSUBPD, panelOperand) }

func rowOperand(first, count int) (func(int, int) Mem, func(int)) {
	rows, k := rowPointers(first, count, integer("offset")), newIndex()
	return func(column, deeper int) Mem { return at(rows[column], k).Offset(deeper * word) }, func(by int) { ADDQ(U32(by), k) }
}

func panelOperand(first, _ int) (func(int, int) Mem, func(int)) {
	other := base("other")
	return func(column, deeper int) Mem { return cell(other, first+column, deeper) }, func(by int) { ADDQ(U32(by*columnBytes), other) }
}

// A block is the part of a tile whose sums are in registers at once.
type block struct{ top, vectors, first, columns int }

// multiply merges a product into the first rows of a tile. With AVX-512 half the
// registers hold a whole tile. AVX2 has room for twelve sums, and needs more than
// eight to keep two multipliers busy while each sum waits for its last.
func (s isa) multiply(rows int, merge func(...Op), second operand) {
	blocks := []block{{0, rows / s.lanes, 0, tileColumns}}
	switch {
	case !s.wide() && rows == panelRows:
		blocks = []block{{0, 2, 0, 6}, {8, 2, 0, 6}, {0, 4, 6, 2}}
	case !s.wide():
		blocks = []block{{0, 2, 0, 4}, {0, 2, 4, 4}}
	}
	for _, b := range blocks {
		s.multiplyBlock(merge, second, b)
	}
}

func (s isa) multiplyBlock(merge func(...Op), second operand, b block) {
	const unroll = 4
	top, vectors, first, columns := b.top, b.vectors, b.first, b.columns
	entry, advance := second(first, columns)
	panel, left := base("panel"), integer("depth")
	sums := vectors * columns
	scalar := s.vec(sums + vectors)
	s.zero(sums)
	for _, turns := range []int{unroll, 1} {
		countDown(left, turns, func() {
			for k := range turns {
				for v := range vectors {
					VMOVUPD(cell(panel, top+v*s.lanes, k), s.vec(sums+v))
				}
				for c := range columns {
					VBROADCASTSD(entry(c, k), scalar)
					for v := range vectors {
						VFMADD231PD(s.vec(sums+v), scalar, s.vec(vectors*c+v))
					}
				}
			}
			ADDQ(U32(turns*columnBytes), panel)
			advance(turns)
		})
	}
	tile := base("tile")
	for i := range sums {
		target := cell(tile, top+i%vectors*s.lanes, first+i/vectors)
		VMOVUPD(target, scalar)
		merge(s.vec(i), scalar, scalar)
		VMOVUPD(scalar, target)
	}
}

func (s isa) divide() {
	tile, triangle, inverse := base("tile"), base("triangle"), base("inverse")
	scalar := s.vec(tileColumns)
	for top := 0; top < panelRows; top += s.lanes {
		for c := range tileColumns {
			VMOVUPD(cell(tile, top, c), s.vec(c))
			for k := range c {
				VBROADCASTSD(cell(triangle, c, k), scalar)
				VFNMADD231PD(s.vec(k), scalar, s.vec(c))
			}
			VBROADCASTSD(Mem{Base: inverse, Disp: c * word}, scalar)
			VMULPD(scalar, s.vec(c), s.vec(c))
			VMOVUPD(s.vec(c), cell(tile, top, c))
		}
	}
}
