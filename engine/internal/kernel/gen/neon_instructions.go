package main

// The vector instructions. As in Arm's manual, the destination comes first.

// Those that Go's assembler knows.

func (a *neon) fmla(to, x, y vector) { a.named("VFMLA", "D2", to, x, y) } // to += x·y
func (a *neon) fmls(to, x, y vector) { a.named("VFMLS", "D2", to, x, y) } // to -= x·y
func (a *neon) zip1(to, x, y vector) { a.named("VZIP1", "D2", to, x, y) } // the low lanes
func (a *neon) zip2(to, x, y vector) { a.named("VZIP2", "D2", to, x, y) } // the high lanes
func (a *neon) iadd(to, x, y vector) { a.named("VADD", "D2", to, x, y) }  // as integers
func (a *neon) and(to, x, y vector)  { a.named("VAND", "B16", to, x, y) }
func (a *neon) or(to, x, y vector)   { a.named("VORR", "B16", to, x, y) }

// insert sets to = x where the mask is set.
func (a *neon) insert(to, x, mask vector) { a.named("VBIT", "B16", to, x, mask) }

func (a *neon) named(mnemonic, arrangement string, to, x, y vector) {
	for i := range to.registers() {
		a.emit("%[1]s V%[3]d.%[2]s, V%[4]d.%[2]s, V%[5]d.%[2]s", mnemonic, arrangement, y.register(i), x.register(i), to.register(i))
	}
}

func (a *neon) shiftLeft(to, x vector, bits int)  { a.shift("VSHL", to, x, bits) }
func (a *neon) shiftRight(to, x vector, bits int) { a.shift("VUSHR", to, x, bits) }

func (a *neon) shift(mnemonic string, to, x vector, bits int) {
	for i := range to.registers() {
		a.emit("%s $%d, V%d.D2, V%d.D2", mnemonic, bits, x.register(i), to.register(i))
	}
}

// Those that it lacks, by their encodings for two float64s with all registers 0.
// Each WORD's comment is what GNU objdump prints for it, so the two can be compared.

func (a *neon) fadd(to, x, y vector) { a.binary("fadd", 0x4e60d400, to, x, y) }
func (a *neon) fsub(to, x, y vector) { a.binary("fsub", 0x4ee0d400, to, x, y) }
func (a *neon) fmul(to, x, y vector) { a.binary("fmul", 0x6e60dc00, to, x, y) }
func (a *neon) fdiv(to, x, y vector) { a.binary("fdiv", 0x6e60fc00, to, x, y) }
func (a *neon) fabd(to, x, y vector) { a.binary("fabd", 0x6ee0d400, to, x, y) } // |x - y|
func (a *neon) fabs(to, x vector)    { a.unary("fabs", 0x4ee0f800, to, x) }
func (a *neon) fneg(to, x vector)    { a.unary("fneg", 0x6ee0f800, to, x) }

// A NaN survives these.
func (a *neon) fmax(to, x, y vector) { a.binary("fmax", 0x4e60f400, to, x, y) }
func (a *neon) fmin(to, x, y vector) { a.binary("fmin", 0x4ee0f400, to, x, y) }

// These merge the lanes of x into the low lane, and those of y into the high one.
func (a *neon) faddp(to, x, y vector) { a.binary("faddp", 0x6e60d400, to, x, y) }
func (a *neon) fmaxp(to, x, y vector) { a.binary("fmaxp", 0x6e60f400, to, x, y) }

// These make masks of x = y, x ≥ y and x > y.
func (a *neon) fcmeq(to, x, y vector) { a.binary("fcmeq", 0x4e60e400, to, x, y) }
func (a *neon) fcmge(to, x, y vector) { a.binary("fcmge", 0x6e60e400, to, x, y) }
func (a *neon) fcmgt(to, x, y vector) { a.binary("fcmgt", 0x6ee0e400, to, x, y) }

func (a *neon) fmulBy(to, x vector, y scalar) { a.byElement("fmul", 0x4fc09000, to, x, y) }
func (a *neon) fmlaBy(to, x vector, y scalar) { a.byElement("fmla", 0x4fc01000, to, x, y) }
func (a *neon) fmlsBy(to, x vector, y scalar) { a.byElement("fmls", 0x4fc05000, to, x, y) }

// The places of an encoding's fields; the destination's is 0.
const (
	fieldN    = 5
	fieldLane = 11
	fieldM    = 16
)

func (a *neon) unary(mnemonic string, encoding int, to, x vector) {
	for i := range to.registers() {
		d, n := to.register(i), x.register(i)
		a.emit("WORD $%#08x // %s v%d.2d, v%d.2d", encoding|n<<fieldN|d, mnemonic, d, n)
	}
}

func (a *neon) binary(mnemonic string, encoding int, to, x, y vector) {
	for i := range to.registers() {
		d, n, m := to.register(i), x.register(i), y.register(i)
		a.emit("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.2d", encoding|m<<fieldM|n<<fieldN|d, mnemonic, d, n, m)
	}
}

func (a *neon) byElement(mnemonic string, encoding int, to, x vector, y scalar) {
	encoding |= y.register<<fieldM | y.lane<<fieldLane
	for i := range to.registers() {
		d, n := to.register(i), x.register(i)
		a.emit("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.d[%d]", encoding|n<<fieldN|d, mnemonic, d, n, y.register, y.lane)
	}
}
