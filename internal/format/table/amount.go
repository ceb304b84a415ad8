package table

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// currencies are those that are told apart, and those that are written in letters.
// Any other currency sign is otherMoney.
var currencies = []struct {
	name  string
	shows style
}{
	{"$", dollars}, {"US$", dollars}, {"€", euros}, {"£", pounds},
	{"R$", otherMoney}, {"A$", otherMoney}, {"C$", otherMoney}, {"CA$", otherMoney}, {"HK$", otherMoney}, {"NZ$", otherMoney},
	// A code needs its space, since EUR1 may be a level.
	{"USD ", dollars}, {" USD", dollars}, {"EUR ", euros}, {" EUR", euros}, {"GBP ", pounds}, {" GBP", pounds},
	{"CHF ", otherMoney}, {" CHF", otherMoney}, {" kr", otherMoney}, {" zł", otherMoney}, {" Kč", otherMoney},
}

// parseAmount reads a number with a currency or percent sign, or in the brackets
// that accountants use for a minus.
func parseAmount(text string, separator byte) (value float64, shows style, ok bool) {
	text, outer := cutMinus(strings.ReplaceAll(text, "\u00a0", " "))
	digits, unit := cutUnit(text)
	leadingSign := !strings.HasPrefix(text, digits)
	digits, inner := cutMinus(strings.TrimSpace(digits))
	shows = unit | (outer|inner)&brackets
	// With digits at its ends, the rest cannot be an amount again.
	if shows == 0 || outer != 0 && inner != 0 || !startsAsNumber(digits) || digits[0] == '-' || !isDigit(digits[len(digits)-1]) {
		return 0, 0, false
	}
	if outer|inner != 0 {
		digits = "-" + digits
	}
	value, written, ok := parseNumber([]byte(digits), separator)
	if written&amounts != 0 {
		return 0, 0, false
	}
	if written == doubtfulComma && leadingSign && unit&(dollars|pounds) != 0 {
		written |= groupingComma
	}
	if unit == percent {
		value = hundredth(value)
	}
	return value, shows | written, ok
}

// cutMinus returns brackets for those, filled for a minus sign, and otherwise 0.
func cutMinus(text string) (rest string, how style) {
	if len(text) > 2 && text[0] == '(' && text[len(text)-1] == ')' {
		return strings.TrimSpace(text[1 : len(text)-1]), brackets
	}
	for _, minus := range []string{"-", "−"} {
		if rest, found := strings.CutPrefix(text, minus); found {
			return strings.TrimSpace(rest), filled
		}
	}
	return text, 0
}

// cutUnit takes a currency from either end of text, or a percent sign from its end.
func cutUnit(text string) (rest string, unit style) {
	if rest, found := strings.CutSuffix(text, "%"); found {
		return rest, percent
	}
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '$' || r == ' ' || r >= utf8.RuneSelf }) {
		return text, 0
	}
	for _, currency := range currencies {
		if rest, found := strings.CutPrefix(text, currency.name); found {
			return rest, currency.shows
		}
		if rest, found := strings.CutSuffix(text, currency.name); found {
			return rest, currency.shows
		}
	}
	if rest := strings.TrimFunc(text, func(r rune) bool { return unicode.Is(unicode.Sc, r) }); rest != text {
		return rest, otherMoney
	}
	return text, 0
}

// hundredth moves the decimal point, so that 12.3% has the bits of 0.123.
func hundredth(value float64) float64 {
	if t, digits := untag(value); math.IsNaN(value) {
		return tagged(t+pointPercentTag-pointTag, digits)
	}
	var room [32]byte
	shifted, _ := strconv.ParseFloat(string(append(strconv.AppendFloat(room[:0], value, 'f', -1, 64), "e-2"...)), 64)
	return shifted
}
