package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gatherLines prefetches both what it will read and where it will write, since
// neither makes a pattern that the hardware follows.
func (isa) gatherLines() {
	data, stride, ahead := base("data"), integer("stride"), integer("stride")
	SHLQ(U8(3), ahead)
	which, header, offset := base("which"), base("dst"), integer("offset")
	upTo(lengthOf("which"), func(c reg.Register) {
		source, line := GP64(), GP64()
		MOVQ(at(which, c), source)
		LEAQ(at(data, source), source)
		MOVQ(Mem{Base: header}, line)
		ADDQ(U8(sliceHeader), header)
		PREFETCHT0(at(line, offset).Offset(2 * cacheLine))
		for i := range cacheLine / word {
			PREFETCHT1(at(source, ahead))
			if i%2 == 0 {
				VMOVSD(Mem{Base: source}, xmm(0))
			} else {
				VMOVHPD(Mem{Base: source}, xmm(0), xmm(0))
				VMOVUPD(xmm(0), at(line, offset).Offset((i-1)*word))
			}
			LEAQ(at(source, stride), source)
		}
	})
}
