package decimal

import (
	"encoding/binary"
	"math/bits"
	"strconv"
)

const (
	// maxDigits is how many decimal digits always fit in a uint64.
	maxDigits = 19
	// exponentCap keeps an absurd exponent from overflowing an int.
	exponentCap = 1 << 20
)

// Parse reads the longest prefix of text of the form
//
//	[-] digits [. digits] [(e|E) [+|-] digits]
//
// and returns the nearest float64 and the prefix's length, which is 0 if text
// does not start with a number. A number too large for a float64 gives ±Inf.
func Parse(text []byte) (value float64, length int) {
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	var mantissa uint64
	end := start
	for ; end < len(text) && isDigit(text[end]); end++ {
		mantissa = mantissa*10 + uint64(text[end]-'0')
	}
	digits, exponent := end-start, 0
	if digits == 0 {
		return 0, 0
	}
	if end+1 < len(text) && text[end] == '.' && isDigit(text[end+1]) {
		first := end + 1
		mantissa, end = appendDigits(mantissa, text, first)
		digits += end - first
		exponent = first - end
	}
	if digits > maxDigits {
		digits -= leadingZeros(text[start:end])
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		written, n := parseExponent(text[end:])
		exponent += written
		end += n
	}
	if digits <= maxDigits && end < exponentCap/2 {
		if value, ok := scale(mantissa, exponent, uint64(start)); ok {
			return value, end
		}
	}
	// The syntax is known to be good, so the only error is overflow, for which
	// the value is ±Inf.
	value, _ = strconv.ParseFloat(string(text[:end]), 64)
	return value, end
}

func isDigit(c byte) bool { return c-'0' < 10 }

// appendDigits extends mantissa, modulo 2⁶⁴, by the digits at text[at:] and
// returns where they end.
func appendDigits(mantissa uint64, text []byte, at int) (uint64, int) {
	const ones = 0x0101010101010101
	for at+8 <= len(text) {
		// Each byte becomes 0 to 9 if it was a digit. Anything larger has its
		// top bit set, or gets it by adding 0x76; a carry only disturbs later bytes.
		word := binary.LittleEndian.Uint64(text[at:]) ^ (ones * '0')
		others := (word | (word + ones*0x76)) & (ones * 0x80)
		if others != 0 {
			n := bits.TrailingZeros64(others) / 8
			return mantissa*smallPowers[n&7] + eightDigits(word<<(64-8*n)), at + n
		}
		mantissa = mantissa*1e8 + eightDigits(word)
		at += 8
	}
	for ; at < len(text) && isDigit(text[at]); at++ {
		mantissa = mantissa*10 + uint64(text[at]-'0')
	}
	return mantissa, at
}

var smallPowers = [8]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// eightDigits joins one digit a byte, the first in the lowest, into pairs,
// then fours, then one number.
func eightDigits(word uint64) uint64 {
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return (word*10000 + word>>32) & 0xffffffff
}

// leadingZeros counts the zeros before the first significant digit.
func leadingZeros(number []byte) (n int) {
	for _, c := range number {
		if c == '0' {
			n++
		} else if c != '.' {
			break
		}
	}
	return n
}

// parseExponent reads text, which starts with e or E. Its length is 0 if no
// digits follow.
func parseExponent(text []byte) (exponent, length int) {
	first := 1
	if first < len(text) && (text[first] == '-' || text[first] == '+') {
		first++
	}
	end := first
	for ; end < len(text) && isDigit(text[end]); end++ {
		exponent = min(exponent*10+int(text[end]-'0'), exponentCap)
	}
	switch {
	case end == first:
		return 0, 0
	case text[1] == '-':
		return -exponent, end
	}
	return exponent, end
}
