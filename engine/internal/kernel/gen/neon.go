package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/gotypes"
)

// A neon writes arm64 assembly, which avo cannot. It hands out registers as a
// stack: those taken within a scope, such as a loop's body, are free after it.
type neon struct {
	text      strings.Builder
	signature *gotypes.Signature // of the current kernel

	integers, vectors int // registers in use
	labels            int

	table     gpr      // the address of the constants, after useConstants
	constants []uint64 // the bits of each
}

// A gpr is a general-purpose register.
type gpr string

// usableGPRs leaves out the linker's R16 and R17, the platform's R18, and Go's R26 to R30.
var usableGPRs = strings.Fields("R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R19 R20 R21 R22 R23 R24 R25")

// neonAssembly is the text of every kernel that has NEON code.
func neonAssembly() string {
	a := new(neon)
	a.text.WriteString("#include \"textflag.h\"\n")
	for _, k := range kernels {
		a.declare(k)
	}
	a.text.WriteString("\n")
	for i, bits := range a.constants {
		for lane := range neonLanes {
			fmt.Fprintf(&a.text, "DATA constants<>+%d(SB)/8, $0x%016x\n", (i*neonLanes+lane)*word, bits)
		}
	}
	fmt.Fprintf(&a.text, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", len(a.constants)*neonLanes*word)
	return a.text.String()
}

func (a *neon) declare(k kernel) {
	signature, err := gotypes.ParseSignature("func" + k.signature())
	if err != nil {
		log.Fatal(err)
	}
	a.signature, a.labels, a.table = signature, 0, ""
	fmt.Fprintf(&a.text, "\n// func %sNEON%s\n", k.name, k.signature())
	fmt.Fprintf(&a.text, "TEXT ·%sNEON(SB), NOSPLIT, $0-%d\n", k.name, signature.Bytes())
	a.scope(func() { k.emitNEON(a) })
	a.emit("RET")
}

func (a *neon) emit(format string, operands ...any) {
	fmt.Fprintf(&a.text, "\t"+format+"\n", operands...)
}

func (a *neon) scope(body func()) {
	integers, vectors := a.integers, a.vectors
	body()
	a.integers, a.vectors = integers, vectors
}

func (a *neon) gpr() gpr {
	a.integers++
	return gpr(usableGPRs[a.integers-1])
}

// define emits an instruction whose last operand is a new register, and returns that.
func (a *neon) define(format string, operands ...any) gpr {
	r := a.gpr()
	a.emit(format+", %s", append(operands, r)...)
	return r
}

// inFrame is the operand for an argument or a result.
func inFrame(c gotypes.Component) string {
	place, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return place.Addr.Asm()
}

func (a *neon) param(name string) gotypes.Component { return a.signature.Params().Lookup(name) }

func (a *neon) base(slice string) gpr     { return a.define("MOVD %s", inFrame(a.param(slice).Base())) }
func (a *neon) lengthOf(slice string) gpr { return a.define("MOVD %s", inFrame(a.param(slice).Len())) }
func (a *neon) integer(name string) gpr   { return a.define("MOVD %s", inFrame(a.param(name))) }

func (a *neon) bases(names []string) (pointers []gpr) {
	for _, name := range names {
		pointers = append(pointers, a.base(name))
	}
	return pointers
}

// skip moves a pointer on by count float64s.
func (a *neon) skip(pointer, count gpr) { a.emit("ADD %s<<3, %s", count, pointer) }

// result returns the first element of v.
func (a *neon) result(index int, v vector) {
	a.emit("FMOVD F%d, %s", v.first, inFrame(a.signature.Results().At(index)))
}

// useConstants lets the rest of the kernel load constants. They are loaded at each
// use, since a multiply-add overwrites its addend and registers are too few.
func (a *neon) useConstants() { a.table = a.define("MOVD $constants<>(SB)") }

func (a *neon) setBits(v vector, bits uint64) {
	if !slices.Contains(a.constants, bits) {
		a.constants = append(a.constants, bits)
	}
	offset := slices.Index(a.constants, bits) * neonLanes * word
	for i := range v.registers() {
		a.emit("FMOVQ %d(%s), F%d // %v", offset, a.table, v.register(i), math.Float64frombits(bits))
	}
}

func (a *neon) set(v vector, value float64) { a.setBits(v, math.Float64bits(value)) }

// withBits applies an operation whose last operand is a constant.
func (a *neon) withBits(op func(to, x, y vector), to, x vector, bits uint64) {
	a.scope(func() {
		c := a.repeated()
		a.setBits(c, bits)
		op(to, x, c)
	})
}

func (a *neon) with(op func(to, x, y vector), to, x vector, value float64) {
	a.withBits(op, to, x, math.Float64bits(value))
}
