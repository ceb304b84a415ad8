package main

import (
	"fmt"
	"math/bits"
)

func (a *neon) newLabel(name string) string {
	a.labels++
	return fmt.Sprintf("%s%d", name, a.labels)
}

func (a *neon) label(name string) { fmt.Fprintf(&a.text, "\n%s:\n", name) }

// countDown repeats body while step can be taken from left, and takes it.
func (a *neon) countDown(left gpr, step int, body func()) {
	loop, done := a.newLabel("loop"), a.newLabel("done")
	a.emit("SUBS $%d, %s", step, left)
	a.emit("BLT %s", done)
	a.label(loop)
	a.scope(body)
	a.emit("SUBS $%d, %s", step, left)
	a.emit("BGE %s", loop)
	a.label(done)
	a.emit("ADD $%d, %s", step, left)
}

// sweep visits left elements, widest of them to a turn, and the rest in smaller
// powers of two. The body handles the next n, and advances its own pointers.
func (a *neon) sweep(left gpr, widest int, body func(n int)) {
	a.countDown(left, widest, func() { body(widest) })
	for n := widest / 2; n > 0; n /= 2 {
		skip := a.newLabel("skip")
		a.emit("TBZ $%d, %s, %s", bits.Len(uint(n))-1, left, skip)
		a.scope(func() { body(n) })
		a.label(skip)
	}
}

// when runs body if value is the wanted one.
func (a *neon) when(value gpr, wanted int, body func()) {
	skip := a.newLabel("skip")
	a.emit("CMP $%d, %s", wanted, value)
	a.emit("BNE %s", skip)
	a.scope(body)
	a.label(skip)
}

// either runs one of two bodies, as value is zero or not.
func (a *neon) either(value gpr, ifZero, otherwise func()) {
	present, done := a.newLabel("present"), a.newLabel("done")
	a.emit("CBNZ %s, %s", value, present)
	a.scope(ifZero)
	a.emit("B %s", done)
	a.label(present)
	a.scope(otherwise)
	a.label(done)
}
