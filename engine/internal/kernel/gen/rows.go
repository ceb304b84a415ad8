package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A reduction names the factors that multiply the matrix and the sums they yield.
type reduction struct{ factors, sums []string }

var (
	product = reduction{[]string{"r"}, []string{"dot"}}
	moments = reduction{[]string{"r", "w"}, []string{"dot", "sum", "square"}}
)

// The registers of a reduction; its sums take those below.
const (
	firstFactor = 12
	entry       = 14
	spare       = 15
)

func (s isa) addDots()          { eachLayout(func(l layout) { s.alongRows(l, product) }) }
func (s isa) addRowMoments()    { eachLayout(func(l layout) { s.alongRows(l, moments) }) }
func (s isa) addCombination()   { eachLayout(func(l layout) { s.downColumns(l, product) }) }
func (s isa) addColumnMoments() { eachLayout(func(l layout) { s.downColumns(l, moments) }) }

// accumulate adds the terms of the entry register to sums first, first+4 and first+8.
func (s isa) accumulate(kind reduction, first int) {
	VFMADD231PD(s.vec(entry), s.vec(firstFactor), s.vec(first))
	if len(kind.sums) > 1 {
		VMULPD(s.vec(entry), s.vec(firstFactor+1), s.vec(spare))
		VADDPD(s.vec(spare), s.vec(first+4), s.vec(first+4))
		VFMADD231PD(s.vec(entry), s.vec(spare), s.vec(first+8))
	}
}

// A layout starts a walk over the rows; next yields the address of each in turn.
type layout func() (next func() reg.Register)

// eachLayout emits body for a list of rows and for a strided block.
func eachLayout(body func(layout)) {
	block, done := newLabel("block"), newLabel("done")
	CMPQ(lengthOf("list"), U8(0))
	JE(LabelRef(block))
	body(walkList)
	JMP(LabelRef(done))
	Label(block)
	body(walkBlock)
	Label(done)
}

func walkList() func() reg.Register {
	header, offset := base("list"), integer("offset")
	SHLQ(U8(3), offset)
	return func() reg.Register {
		row := clone(offset)
		ADDQ(Mem{Base: header}, row)
		ADDQ(U8(sliceHeader), header)
		return row
	}
}

func walkBlock() func() reg.Register {
	cursor, stride := base("data"), integer("stride")
	LEAQ(at(cursor, integer("offset")), cursor)
	return func() reg.Register {
		row := clone(cursor)
		LEAQ(at(cursor, stride), cursor)
		return row
	}
}

func bases(slices []string) (pointers []reg.Register) {
	for _, slice := range slices {
		pointers = append(pointers, base(slice))
	}
	return pointers
}

// alongRows sums each row. Four rows share every load of the factors; a row
// left over is unrolled four times instead.
func (s isa) alongRows(rows layout, kind reduction) {
	next, left, done := rows(), integer("count"), newIndex()
	factors, tail := bases(kind.factors), s.partial(integer("length"))
	for _, group := range []int{4, 1} {
		countDown(left, group, func() {
			var pointers []reg.Register
			for range group {
				pointers = append(pointers, next())
			}
			s.zero(4 * len(kind.sums))
			s.sweep(integer("length"), 4/group, tail, func(m mover, i reg.Register, slot int) {
				for f, factor := range factors {
					m.load(s.slot(factor, i, slot), s.vec(firstFactor+f))
				}
				for r, row := range pointers {
					m.load(s.slot(row, i, slot), s.vec(entry))
					s.accumulate(kind, r+slot)
				}
			})
			for k, sum := range kind.sums {
				s.addTotals(4*k, group, at(base(sum), done))
			}
			ADDQ(U8(group), done)
		})
	}
}

// addTotals adds to memory the sums of a group of rows, held in four registers.
func (s isa) addTotals(first, group int, to Mem) {
	if group == 1 {
		s.total(first, 4, spare)
		VADDSD(to, xmm(first), xmm(first))
		VMOVSD(xmm(first), to)
		return
	}
	s.fourTotals(first, spare)
	VADDPD(to, ymm(first), ymm(first))
	VMOVUPD(ymm(first), to)
}

// downColumns sums each column, in strips of up to four vectors that stay in
// registers while all rows pass. The hardware's prefetcher follows that poorly.
func (s isa) downColumns(rows layout, kind reduction) {
	left, column := integer("length"), newIndex()
	countDown(left, 4*s.lanes, func() {
		s.strip(rows, kind, column, 4, s.whole())
		ADDQ(U8(4*s.lanes), column)
	})
	tail := s.partial(left)
	for vectors := 1; vectors <= 4; vectors++ {
		when(left, (vectors-1)*s.lanes+1, vectors*s.lanes, func() { s.strip(rows, kind, column, vectors, tail) })
	}
}

func (s isa) strip(rows layout, kind reduction, column reg.Register, vectors int, last mover) {
	movers := []mover{s.whole(), s.whole(), s.whole(), s.whole()}[:vectors]
	movers[vectors-1] = last
	next, left, i, factors := rows(), integer("count"), newIndex(), bases(kind.factors)
	later := integer("ahead")
	ADDQ(column, later)
	addRow := func(first int) {
		row := next()
		for f, factor := range factors {
			VBROADCASTSD(at(factor, i), s.vec(firstFactor+f))
		}
		for slot, m := range movers {
			if slot*s.bytes()%cacheLine == 0 {
				PREFETCHT0(s.slot(row, later, slot))
			}
			m.load(s.slot(row, column, slot), s.vec(entry))
			s.accumulate(kind, first+slot)
		}
		INCQ(i)
	}
	s.zero(max(8, 4*len(kind.sums)))
	if len(kind.sums) == 1 { // alternate rows use two sets of sums, to hide latency
		countDown(left, 2, func() { addRow(0); addRow(4) })
		for slot := range movers {
			VADDPD(s.vec(4+slot), s.vec(slot), s.vec(slot))
		}
	}
	countDown(left, 1, func() { addRow(0) })
	for k, sum := range kind.sums {
		out := base(sum)
		for slot, m := range movers {
			m.load(s.slot(out, column, slot), s.vec(entry))
			VADDPD(s.vec(4*k+slot), s.vec(entry), s.vec(entry))
			m.store(s.vec(entry), s.slot(out, column, slot))
		}
	}
}
