package npy

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
)

const supported = "floats of 16 to 64 bits, integers or booleans"

// dtype is how one value is stored.
type dtype struct {
	size int
	// convert takes the value's bytes in little-endian order.
	convert   func(raw []byte) float64
	bigEndian bool
	isFloat32 bool
}

var le = binary.LittleEndian

// Integers beyond 2⁵³ round to the nearest float64, as they do in NumPy.
var dtypes = map[string]dtype{
	"f8": {size: 8, convert: func(b []byte) float64 { return math.Float64frombits(le.Uint64(b)) }},
	"f4": {size: 4, convert: single, isFloat32: true},
	"f2": {size: 2, convert: func(b []byte) float64 { return half(le.Uint16(b)) }},
	"i8": {size: 8, convert: func(b []byte) float64 { return float64(int64(le.Uint64(b))) }},
	"i4": {size: 4, convert: func(b []byte) float64 { return float64(int32(le.Uint32(b))) }},
	"i2": {size: 2, convert: func(b []byte) float64 { return float64(int16(le.Uint16(b))) }},
	"i1": {size: 1, convert: func(b []byte) float64 { return float64(int8(b[0])) }},
	"u8": {size: 8, convert: func(b []byte) float64 { return float64(le.Uint64(b)) }},
	"u4": {size: 4, convert: func(b []byte) float64 { return float64(le.Uint32(b)) }},
	"u2": {size: 2, convert: func(b []byte) float64 { return float64(le.Uint16(b)) }},
	"u1": {size: 1, convert: func(b []byte) float64 { return float64(b[0]) }},
	"b1": {size: 1, convert: func(b []byte) float64 { return float64(min(b[0], 1)) }},
}

// refused names NumPy's other kinds, for a message. A long double is among them
// because its bits depend on the machine that wrote it.
var refused = map[string]string{
	"c": "complex numbers", "O": "pickled objects", "S": "text", "U": "text",
	"M": "dates", "m": "durations", "V": "raw bytes", "f": "long doubles",
}

func parseType(descr string) (dtype, error) {
	code := strings.TrimLeft(descr, "<>|=")
	order := descr[:len(descr)-len(code)]
	kind, known := dtypes[code]
	if !known {
		what := "an unknown type"
		if name, ok := refused[code[:min(1, len(code))]]; ok {
			what = name
		}
		return dtype{}, fault.Invalidf("found a .npy array of %s (%s), expected %s", what, fault.Quote(descr), supported)
	}
	if kind.size > 1 && order != "<" && order != ">" {
		return dtype{}, fault.Invalidf("found the .npy type %s, expected it to give the byte order as < or >", fault.Quote(descr))
	}
	kind.bigEndian = order == ">"
	return kind, nil
}

// read fills values from r, a scratch slice of bytes at a time.
func (t dtype) read(r io.Reader, values []float64, scratch []byte) error {
	for chunk := range slices.Chunk(values, max(1, len(scratch)/t.size)) {
		if _, err := io.ReadFull(r, scratch[:len(chunk)*t.size]); err != nil {
			return err
		}
		t.convertAll(chunk, scratch)
	}
	return nil
}

func (t dtype) convertAll(values []float64, raw []byte) {
	if t.isFloat32 && !t.bigEndian {
		// The one other type in which large matrices are common is spared a call a value.
		for i := range values {
			values[i] = single(raw[4*i : 4*i+4])
		}
		return
	}
	for i := range values {
		values[i] = t.at(raw, i)
	}
}

// at returns value i of raw, and leaves its bytes in little-endian order.
func (t dtype) at(raw []byte, i int) float64 {
	raw = raw[i*t.size:][:t.size]
	if t.bigEndian {
		slices.Reverse(raw)
	}
	return t.convert(raw)
}

func single(raw []byte) float64 { return float64(math.Float32frombits(le.Uint32(raw))) }

// half widens an IEEE 754 binary16 number.
func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	var size float64
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		size = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		size = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -size
	}
	return size
}
