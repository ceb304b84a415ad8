package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func base(slice string) reg.Register     { return Load(Param(slice).Base(), GP64()) }
func lengthOf(slice string) reg.Register { return Load(Param(slice).Len(), GP64()) }
func integer(name string) reg.Register   { return Load(Param(name), GP64()) }

// at addresses element index of the float64s at pointer.
func at(pointer, index reg.Register) Mem { return Mem{Base: pointer, Index: index, Scale: word} }

func clone(from reg.Register) reg.Register {
	to := GP64()
	MOVQ(from, to)
	return to
}

func newIndex() reg.Register {
	index := GP64()
	XORQ(index, index)
	return index
}

var labels int

func newLabel(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// countDown repeats body while step can be taken from left, and takes it.
func countDown(left reg.Register, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	CMPQ(left, U32(step))
	JL(LabelRef(done))
	Label(loop)
	body()
	SUBQ(U32(step), left)
	CMPQ(left, U32(step))
	JGE(LabelRef(loop))
	Label(done)
}

// when runs body if low ≤ value ≤ high.
func when(value reg.Register, low, high int, body func()) {
	skip := newLabel("skip")
	CMPQ(value, U32(low))
	JL(LabelRef(skip))
	CMPQ(value, U32(high))
	JG(LabelRef(skip))
	body()
	Label(skip)
}

// sweep visits left elements a vector at a time, unroll vectors to a turn, and
// ends with a partial vector. The body handles the vector that is slot vectors
// past element index.
func (s isa) sweep(left reg.Register, unroll int, tail mover, body func(m mover, index reg.Register, slot int)) {
	index := newIndex()
	turns := func(vectors int) {
		countDown(left, vectors*s.lanes, func() {
			for slot := range vectors {
				body(s.whole(), index, slot)
			}
			ADDQ(U32(vectors*s.lanes), index)
		})
	}
	if unroll > 1 {
		turns(unroll)
	}
	turns(1)
	when(left, 1, s.lanes, func() { body(tail, index, 0) })
}

// slot addresses the vector that is slot vectors past element index.
func (s isa) slot(pointer, index reg.Register, slot int) Mem {
	return at(pointer, index).Offset(slot * s.bytes())
}

// upTo runs body for each i below count.
func upTo(count reg.Register, body func(i reg.Register)) {
	i, loop, done := newIndex(), newLabel("loop"), newLabel("done")
	TESTQ(count, count)
	JZ(LabelRef(done))
	Label(loop)
	body(i)
	INCQ(i)
	CMPQ(i, count)
	JL(LabelRef(loop))
	Label(done)
}

// either runs one of two bodies, as the slice parameter is nil or not.
func either(slice string, ifNil, otherwise func()) {
	present, done := newLabel("present"), newLabel("done")
	pointer := base(slice)
	TESTQ(pointer, pointer)
	JNZ(LabelRef(present))
	ifNil()
	JMP(LabelRef(done))
	Label(present)
	otherwise()
	Label(done)
}
