package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// applyReflectors has one body for each rank, which keeps the spill of as many
// rows in registers as fit.
func (s isa) applyReflectors() {
	wanted := integer("rank")
	for rank := 1; rank <= 8; rank *= 2 {
		vectors := panelRows / s.lanes
		for vectors*(rank+3) >= s.registers {
			vectors /= 2
		}
		when(wanted, rank, rank, func() {
			for top := 0; top < panelRows; top += vectors * s.lanes {
				s.reflectRows(rank, top, vectors)
			}
		})
	}
}

func (s isa) reflectRows(rank, top, vectors int) {
	panel, spill, reflector, left := base("panel"), base("spill"), base("reflectors"), integer("count")
	// Each vector of rows has rank registers of spill, the column and two partial sums.
	column, sum, otherSum := rank, rank+1, rank+2
	scalar := s.vec(s.registers - 1)
	each := func(do func(row int, r func(int) reg.Register)) {
		for v := range vectors {
			do(top+v*s.lanes, func(i int) reg.Register { return s.vec(v*(rank+3) + i) })
		}
	}
	scale := func(op func(...Op), coefficient, from, to int) {
		VBROADCASTSD(Mem{Base: reflector, Disp: coefficient * word}, scalar)
		each(func(_ int, r func(int) reg.Register) { op(scalar, r(from), r(to)) })
	}

	for q := range rank {
		each(func(row int, r func(int) reg.Register) { VMOVUPD(cell(spill, row, q), r(q)) })
	}
	countDown(left, 1, func() {
		each(func(row int, r func(int) reg.Register) { VMOVUPD(cell(panel, row, 0), r(column)) })
		scale(VMULPD, 0, column, sum)
		for q := range rank {
			switch {
			case rank < 4 || q%2 == 0:
				scale(VFMADD231PD, 1+q, q, sum)
			case q == 1:
				scale(VMULPD, 1+q, q, otherSum)
			default:
				scale(VFMADD231PD, 1+q, q, otherSum)
			}
		}
		each(func(row int, r func(int) reg.Register) {
			if rank >= 4 {
				VADDPD(r(otherSum), r(sum), r(sum))
			}
			VSUBPD(r(column), r(sum), r(column))
			VMOVUPD(r(column), cell(panel, row, 0))
		})
		for q := range rank {
			scale(VFNMADD231PD, 1+rank+q, sum, q)
		}
		ADDQ(U32(columnBytes), panel)
		ADDQ(U32((2*rank+1)*word), reflector)
	})
	for q := range rank {
		each(func(row int, r func(int) reg.Register) { VMOVUPD(r(q), cell(spill, row, q)) })
	}
}
