package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sliceView  = "depth []uint16, line []int32, index []uint16, value []float64, power int, "
	sliceLanes = 8
	shortBytes = 2
	// sliceAhead is how many entries early they are fetched from memory.
	sliceAhead = 256
)

// The powers that values are raised to.
const (
	powerOnes = iota
	powerPlain
	powerSquared
	powers
)

// The first registers of the vectors of a slice. With AVX2, each takes two.
const (
	perLane  = 0 // the lanes' sums or coefficients
	perEntry = 2
	factors  = 4
	spares   = 6
)

// A lanes loads the places of a slice's lanes in a dense vector. It must be called for each lane in turn.
type lanes func(lane int) Mem

// indexed reads two 16-bit indices with each load, since loads are what bounds these kernels.
func indexed(index, dense reg.Register) lanes {
	var pair reg.GPVirtual
	return func(lane int) Mem {
		if lane%2 == 1 {
			SHRL(U8(16), pair.As32())
			return at(dense, pair)
		}
		low := GP64()
		pair = GP64()
		MOVL(Mem{Base: index, Disp: lane * shortBytes}, pair.As32())
		MOVWLZX(pair.As16(), low.As32())
		return at(dense, low)
	}
}

func listed(line, dense reg.Register) lanes {
	return func(lane int) Mem {
		k := GP64()
		MOVLQSX(Mem{Base: line, Disp: lane * indexBytes}, k)
		return at(dense, k)
	}
}

// eachVector calls body for each register of a slice's vectors, with the offset of its lanes in bytes.
func (s isa) eachVector(body func(k, offset int)) {
	for k := range sliceLanes / s.lanes {
		body(k, k*s.bytes())
	}
}

// gather blends broadcasts, which takes under half the time of the gather instructions on Zen 5.
func (s isa) gather(from lanes, to int) {
	masks := []reg.Register{nil, reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7}
	for lane := range sliceLanes {
		switch target := s.vec(to + lane/s.lanes); {
		case lane%s.lanes == 0:
			VBROADCASTSD(from(lane), target)
		case s.wide():
			VBROADCASTSD(from(lane), masks[lane], target)
		default:
			VBROADCASTSD(from(lane), ymm(spares))
			VBLENDPD(U8(1<<(lane%s.lanes)), ymm(spares), target, target)
		}
	}
}

// setLaneMasks makes mask k select lane k, for gather.
func (s isa) setLaneMasks() {
	if !s.wide() {
		return
	}
	KXNORB(reg.K1, reg.K1, reg.K1)
	KSHIFTRB(U8(sliceLanes-1), reg.K1, reg.K1)
	for k, mask := range []reg.Register{reg.K7, reg.K6, reg.K5, reg.K4, reg.K3, reg.K2, reg.K1} {
		KSHIFTLB(U8(sliceLanes-1-k), reg.K1, mask)
	}
}

// scatter adds one lane at a time, since two may have the same place.
func (s isa) scatter(from int, to lanes) {
	sum, high := xmm(spares), xmm(spares+1)
	for lane := 0; lane < sliceLanes; lane += 2 {
		whole, quarter := from+lane/s.lanes, lane%s.lanes/2
		pair := xmm(spares + 2)
		switch {
		case quarter == 0:
			pair = xmm(whole)
		case s.wide():
			VEXTRACTF64X2(U8(quarter), s.vec(whole), pair)
		default:
			VEXTRACTF128(U8(1), ymm(whole), pair)
		}
		VUNPCKHPD(pair, pair, high)
		for k, addend := range []reg.Register{pair, high} {
			place := to(lane + k)
			VADDSD(place, addend, sum)
			VMOVSD(sum, place)
		}
	}
}

// A sliceWalk holds the pointers that move through Slices.
type sliceWalk struct {
	isa
	power              int
	line, index, value reg.Register
}

// walkSlices runs body for each slice, in code of its own for each power. The body must call steps, and
// forLines, once each.
func (s isa) walkSlices(body func(w sliceWalk, steps func(step func()))) {
	s.setLaneMasks()
	w, depth, power := sliceWalk{s, 0, base("line"), base("index"), base("value")}, base("depth"), integer("power")
	for w.power = range powers {
		when(power, w.power, w.power, func() {
			upTo(lengthOf("depth"), func(slice reg.Register) {
				body(w, func(step func()) {
					left, loop := GP32(), newLabel("step")
					MOVWLZX(Mem{Base: depth, Index: slice, Scale: shortBytes}, left)
					Label(loop)
					w.loadFactors()
					step()
					ADDQ(U8(sliceLanes*shortBytes), w.index)
					DECL(left)
					JNZ(LabelRef(loop))
				})
			})
		})
	}
}

func (w sliceWalk) loadFactors() {
	if w.power == powerOnes {
		return
	}
	PREFETCHT0(Mem{Base: w.value, Disp: sliceAhead * word})
	w.eachVector(func(k, offset int) {
		factor := w.vec(factors + k)
		VMOVUPD(Mem{Base: w.value, Disp: offset}, factor)
		if w.power == powerSquared {
			VMULPD(factor, factor, factor)
		}
	})
	ADDQ(U8(sliceLanes*word), w.value)
}

// forLines reaches the slice's elements of a vector by line: whole if they are consecutive, else by lane.
func (w sliceWalk) forLines(dense reg.Register, whole func(k int, place Mem), byLane func(lanes)) {
	either("line", func() {
		w.eachVector(func(k, offset int) { whole(k, Mem{Base: dense, Disp: offset}) })
		ADDQ(U8(sliceLanes*word), dense)
	}, func() {
		byLane(listed(w.line, dense))
		ADDQ(U8(sliceLanes*indexBytes), w.line)
	})
}

func (s isa) addSliceDots() {
	v, out := base("v"), base("out")
	s.walkSlices(func(w sliceWalk, steps func(func())) {
		s.zero(sliceLanes / s.lanes)
		steps(func() {
			s.gather(indexed(w.index, v), perEntry)
			s.eachVector(func(k, _ int) {
				if sum := s.vec(perLane + k); w.power == powerOnes {
					VADDPD(s.vec(perEntry+k), sum, sum)
				} else {
					VFMADD231PD(s.vec(perEntry+k), s.vec(factors+k), sum)
				}
			})
		})
		w.forLines(out, func(k int, place Mem) {
			VADDPD(place, s.vec(perLane+k), s.vec(perLane+k))
			VMOVUPD(s.vec(perLane+k), place)
		}, func(to lanes) { s.scatter(perLane, to) })
	})
}

func (s isa) addSliceCombination() {
	v, out := base("v"), base("out")
	s.walkSlices(func(w sliceWalk, steps func(func())) {
		w.forLines(v, func(k int, place Mem) { VMOVUPD(place, s.vec(perLane+k)) }, func(from lanes) { s.gather(from, perLane) })
		steps(func() {
			terms := perLane
			if w.power != powerOnes {
				terms = perEntry
				s.eachVector(func(k, _ int) { VMULPD(s.vec(perLane+k), s.vec(factors+k), s.vec(perEntry+k)) })
			}
			s.scatter(terms, indexed(w.index, out))
		})
	})
}
