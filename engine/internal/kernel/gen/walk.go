package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sparseView = "start []int, index []int32, value []float64, list []struct{ Index []int32; Value []float64 }, "
	indexBytes = 4

	// turn is how many entries of a sparse row are visited between branches.
	turn = 4
	// lookAhead is how many entries early they are fetched from memory.
	lookAhead = 192

	// The blank area has zeros to read, then a place for each visit of a turn to write.
	blankZeros = 64
	blankPlace = 32
)

// A walk visits the entries of sparse rows with scalar loads, which beat gathers
// on all but the shortest rows. Mispredicting a row's end costs as much as twenty
// entries, so its last turn does not branch: it is filled up with blank visits.
type walk struct{ blank reg.Register }

func newWalk() walk {
	const size = blankZeros + turn*blankPlace
	w := walk{GP64()}
	LEAQ(AllocLocal(size), w.blank)
	VXORPD(ymm(0), ymm(0), ymm(0))
	for offset := 0; offset < size; offset += 32 {
		VMOVUPD(ymm(0), Mem{Base: w.blank, Disp: offset})
	}
	return w
}

// A visit is to one entry of a row.
type visit struct {
	slot   int // in its turn
	value  Mem
	column reg.Register // in words of the dense operands

	// Only in a last turn, where the flags say GE if the visit is blank:
	blank reg.Register
}

// source addresses the entry's part of a dense operand, or zeros.
func (v visit) source(dense reg.Register) Mem { return v.address(dense, 0) }

// target addresses the entry's part of a dense result, or a place of no consequence.
func (v visit) target(dense reg.Register) Mem {
	return v.address(dense, blankZeros+v.slot*blankPlace)
}

func (v visit) address(dense reg.Register, blankOffset int) Mem {
	if v.blank == nil {
		return at(dense, v.column)
	}
	address, spare := GP64(), v.blank
	if blankOffset > 0 {
		spare = GP64()
		LEAQ(Mem{Base: v.blank, Disp: blankOffset}, spare)
	}
	LEAQ(at(dense, v.column), address)
	CMOVQGE(spare, address)
	return Mem{Base: address}
}

// row visits row i of the view. Dense operands have so many words to a column,
// a power of two. The body must leave the flags alone.
func (w walk) row(i reg.Register, words int, body func(v visit)) {
	index, value, position := openRow(i)
	next := indexAt(index, position)
	column := func(from Mem) reg.Register {
		j := GP64()
		MOVLQSX(from, j)
		if words > 1 {
			SHLQ(U8(bits.Len(uint(words))-1), j)
		}
		return j
	}

	loop, last := newLabel("turn"), newLabel("last")
	CMPQ(position, I32(-turn))
	JG(LabelRef(last))
	Label(loop)
	PREFETCHT0(at(value, position).Offset(lookAhead * word))
	PREFETCHT0(next.Offset(lookAhead * indexBytes))
	for slot := range turn {
		body(visit{slot, at(value, position).Offset(slot * word), column(next.Offset(slot * indexBytes)), nil})
	}
	ADDQ(U32(turn), position)
	CMPQ(position, I32(-turn))
	JLE(LabelRef(loop))

	Label(last)
	for slot := range turn - 1 {
		indexFrom, valueFrom := GP64(), GP64()
		LEAQ(next.Offset(slot*indexBytes), indexFrom)
		LEAQ(at(value, position).Offset(slot*word), valueFrom)
		CMPQ(position, I32(-slot))
		CMOVQGE(w.blank, indexFrom)
		CMOVQGE(w.blank, valueFrom)
		j := column(Mem{Base: indexFrom})
		if words > 1 {
			CMPQ(position, I32(-slot))
		}
		body(visit{slot, Mem{Base: valueFrom}, j, w.blank})
	}
}

// openRow returns pointers to the end of row i, and minus its number of entries.
func openRow(i reg.Register) (index, value, position reg.Register) {
	index, value, position = GP64(), GP64(), GP64()
	end := GP64()
	either("start", func() {
		IMUL3Q(U32(2*sliceHeader), i, value)
		ADDQ(base("list"), value)
		MOVQ(Mem{Base: value}, index)
		MOVQ(Mem{Base: value, Disp: word}, end)
		MOVQ(Mem{Base: value, Disp: sliceHeader}, value)
		XORQ(position, position)
	}, func() {
		start := base("start")
		MOVQ(at(start, i), position)
		MOVQ(at(start, i).Offset(word), end)
		Load(Param("index").Base(), index)
		Load(Param("value").Base(), value)
	})
	LEAQ(indexAt(index, end), index)
	LEAQ(at(value, end), value)
	SUBQ(end, position)
	return index, value, position
}
