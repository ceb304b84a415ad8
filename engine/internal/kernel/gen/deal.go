package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const cacheLine = 64

func indexAt(pointer, index reg.Register) Mem {
	return Mem{Base: pointer, Index: index, Scale: indexBytes}
}

// mark shifts each pile number's sign into the mask through the carry. That
// reads a mask's indices backwards, which the hardware's prefetcher cannot follow.
func (isa) mark() {
	const span = 64 * indexBytes
	masks, index, pileOf := base("masks"), base("index"), base("pileOf")
	upTo(lengthOf("masks"), func(k reg.Register) {
		for offset := 0; offset < span; offset += cacheLine {
			PREFETCHT0(Mem{Base: index, Disp: 8*span + offset})
		}
		mask := newIndex()
		for offset := span - indexBytes; offset >= 0; offset -= indexBytes {
			j, pile := GP64(), GP32()
			MOVLQSX(Mem{Base: index, Disp: offset}, j)
			MOVL(indexAt(pileOf, j), pile)
			ADDL(pile, pile)
			ADCQ(mask, mask)
		}
		NOTQ(mask)
		MOVQ(mask, at(masks, k))
		ADDQ(U32(span), index)
	})
}

// deal fetches each pile's next cache lines, since the piles are too many for
// the hardware's prefetcher.
func (isa) deal() {
	index, value, pileOf, cursors := base("index"), base("value"), base("pileOf"), base("cursors")
	tags, values := base("tags"), base("values")
	high, low := Load(Param("high"), GP32()), Load(Param("low"), GP32())
	upTo(lengthOf("index"), func(e reg.Register) {
		j, pile, place := GP64(), GP64(), GP64()
		MOVLQSX(indexAt(index, e), j)
		MOVLQSX(indexAt(pileOf, j), pile)
		MOVQ(at(cursors, pile), place)
		INCQ(at(cursors, pile))
		ANDL(low, j.As32())
		ORL(high, j.As32())
		MOVL(j.As32(), indexAt(tags, place))
		VMOVSD(at(value, e), xmm(0))
		VMOVSD(xmm(0), at(values, place))
		PREFETCHT0(indexAt(tags, place).Offset(cacheLine))
		PREFETCHT0(at(values, place).Offset(cacheLine))
	})
}
