package table

import (
	"math"
	"strings"
)

// sense is what a cell stands for.
type sense uint8

const (
	aNumber sense = iota
	aGap
	// aTruth and anInfinity are numbers among numbers, and text among text.
	aTruth
	anInfinity
	aText
	senses
)

// longestKnown is the length of the longest word that is more than text.
const longestKnown = len("#getting_data")

// senseOf tells a cell that is in a dictionary.
func senseOf(word []byte) sense {
	if len(word) > longestKnown {
		return aText
	}
	if isMissing(string(word)) {
		return aGap
	}
	switch value, shows, _ := parseNumber(word, noSeparator); {
	case shows&truthValue != 0:
		return aTruth
	case math.IsInf(value, 0):
		return anInfinity
	}
	return aText
}

// isMissing reports whether text is how some program writes a missing value, or a
// spreadsheet an error. "None" and "-" are not among them: they often mean 0, or a level.
func isMissing(text string) bool {
	switch strings.ToLower(text) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "?", ".", `\n`,
		"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!", "#error!", "#getting_data",
		"#nv", "#wert!", "#bezug!", "#zahl!", "#valeur!", "#nom?", "#nombre!", "#¡div/0!", "#¡valor!", "#¡ref!", "#n/d":
		return true
	}
	return false
}

// answer is a word for 0 or 1. Those of one column are of one pair, so that T and N are levels.
type answer struct {
	value float64
	pair  string
}

var answers = map[string]answer{
	"no": {0, "yes"}, "n": {0, "yes"}, "yes": {1, "yes"}, "y": {1, "yes"},
	"false": {0, "true"}, "f": {0, "true"}, "true": {1, "true"}, "t": {1, "true"},
}

func answerOf(word []byte) (answer, bool) {
	found, ok := answers[strings.ToLower(string(word))]
	return found, ok
}

// valueOf returns the number that a word stands for, or NaN.
func valueOf(word []byte) float64 {
	if found, ok := answerOf(word); ok {
		return found.value
	}
	if value, _, ok := parseNumber(word, noSeparator); ok {
		return value
	}
	return math.NaN()
}
