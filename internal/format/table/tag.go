package table

import (
	"fmt"
	"math"

	"github.com/twometric/twometric/internal/format"
)

// A tag marks a NaN that stands for a cell whose value is not yet known.
type tag uint64

const (
	// textTag comes with a code in the column's dictionary.
	textTag tag = iota + 1
	// pointTag and commaTag come with the digits of a number like 1.234 or 1,234.
	pointTag
	commaTag
	// These are the same before a percent sign.
	pointPercentTag
	commaPercentTag
	// paddedTag, plus a width, comes with a number like 007, which as a level keeps its zeros.
	paddedTag
)

func tagged(t tag, payload int32) float64 {
	const quietNaN = 0x7ff8 << 48
	return math.Float64frombits(quietNaN | uint64(t)<<32 | uint64(uint32(payload)))
}

func untag(value float64) (tag, int32) {
	bits := math.Float64bits(value)
	return tag(bits >> 32 & 0xff), int32(uint32(bits))
}

func isText(value float64) bool {
	t, _ := untag(value)
	return math.IsNaN(value) && t == textTag
}

// codeOf takes a cell that is text.
func codeOf(value float64) int32 {
	_, code := untag(value)
	return code
}

// doubtOf returns which mark leaves the value of a cell in doubt, or 0.
func doubtOf(value float64) style {
	switch t, _ := untag(value); {
	case !math.IsNaN(value):
	case t == pointTag || t == pointPercentTag:
		return doubtfulPoint
	case t == commaTag || t == commaPercentTag:
		return doubtfulComma
	}
	return 0
}

// spell returns a cell as text. A number that is not in doubt takes its shortest form.
func spell(value float64, words *dictionary) string {
	t, payload := untag(value)
	switch {
	case !math.IsNaN(value):
		return format.Spell(value)
	case t == textTag:
		return string(words.word(payload))
	case t >= paddedTag:
		return fmt.Sprintf("%0*d", int(t-paddedTag), payload)
	}
	mark, unit := '.', ""
	if doubtOf(value) == doubtfulComma {
		mark = ','
	}
	if t >= pointPercentTag {
		unit = "%"
	}
	return fmt.Sprintf("%d%c%03d%s", payload/1000, mark, max(payload, -payload)%1000, unit)
}
