package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// missingLevel is the level of a missing category.
const missingLevel = "(missing)"

// spellOut makes words of a column's numbers.
func (r *resolver) spellOut(column int) {
	if r.census(column).cells[aNumber] == 0 {
		return
	}
	words, codes := r.words.open(column), map[uint64]int32{}
	largest := 0.0
	for _, cell := range r.column(column) {
		if isText(*cell) {
			continue
		}
		code, isKnown := codes[math.Float64bits(*cell)]
		if !isKnown {
			code = words.intern([]byte(spell(*cell, nil)))
			codes[math.Float64bits(*cell)] = code
			largest = max(largest, math.Abs(r.number(*cell)))
		}
		*cell = tagged(textTag, code)
	}
	delete(r.censuses, column)
	if largest >= 1<<53 && len(r.warnings) < listed {
		r.warn("%s has numbers too long to tell apart by their last digits; put a letter before each", r.describe(column))
	}
}

// levels returns the words of a column that are no gap, in code-point order.
func (r *resolver) levels(column int) []string {
	levels := make([]string, 0, r.census(column).distinct+1)
	for _, word := range r.present(column) {
		levels = append(levels, string(word))
	}
	slices.Sort(levels)
	return levels
}

func (f *fit) chooseLevels(j int, column *engine.Column) {
	f.spellOut(j)
	levels := f.levels(j)
	f.warnOfSpellings(j, levels)
	if f.Missing == format.MeanOfMissing {
		column.MissingLevel = new(missingLevel)
		// It comes last, so that it is never the level that the others are measured against.
		if f.census(j).cells[aGap] > 0 && !slices.Contains(levels, missingLevel) {
			levels = append(levels, missingLevel)
		}
	}
	if f.Reference {
		column.Reference, levels = &levels[0], levels[1:]
	}
	column.Levels = levels
	f.makeFactor(j, column)
}

// warnOfSpellings looks for levels that differ only in case, in Unicode form or by a full stop.
func (r *resolver) warnOfSpellings(column int, levels []string) {
	spellings := make(map[string]string, len(levels))
	for _, level := range levels {
		key := strings.ToLower(norm.NFKC.String(strings.TrimRight(level, ". ")))
		if other, found := spellings[key]; found && len(r.warnings) < listed {
			r.warn("%s has both %s and %s, which are fitted as two levels", r.describe(column), fault.Quote(other), fault.Quote(level))
			return
		}
		spellings[key] = level
	}
}

func levelNotes(e *engine.Encoding) []string {
	var factors []engine.Column
	for _, column := range e.Columns {
		if column.Kind == engine.Categorical {
			factors = append(factors, column)
		}
	}
	if factors == nil {
		return nil
	}
	return []string{"categorical: " + enumerate(factors, func(column engine.Column) string {
		if column.Reference == nil {
			return fmt.Sprintf("%s (%s)", fault.Quote(column.Name), plural(len(column.Levels), "level"))
		}
		return fmt.Sprintf("%s (%s, against %s)", fault.Quote(column.Name), plural(len(column.Levels), "level"), fault.Quote(*column.Reference))
	})}
}

// factor is how a categorical column's words become features.
type factor struct {
	// feature has, by code, the place of a word among the levels, or -1.
	feature []int32
	// sizes counts the rows of each level.
	sizes []int
}

// makeFactor takes a column that is spelled out, and returns its words that are not the column's levels.
func (r *resolver) makeFactor(j int, column *engine.Column) (unseen []string) {
	known := slices.Clip(column.Levels)
	if column.Reference != nil {
		known = append(known, *column.Reference)
	}
	c, levels := r.census(j), r.newMatcher(known)
	f := factor{slices.Repeat([]int32{-1}, len(c.count)), make([]int, len(column.Levels))}
	for code, count := range c.count {
		if count == 0 {
			continue
		}
		level := string(r.words[j].word(int32(code)))
		if c.sense[code] == aGap && column.MissingLevel != nil {
			level = *column.MissingLevel
		}
		if place := levels.place(level); place < 0 {
			unseen = append(unseen, level)
		} else if place < len(f.sizes) {
			f.feature[code] = int32(place)
			f.sizes[place] += int(count)
		}
	}
	r.factors[j] = f
	return unseen
}

// places returns each cell's place among labels, or NaN. It takes a column that is spelled out.
func (r *resolver) places(column int, labels []string) []float64 {
	byCode, known := slices.Repeat([]float64{math.NaN()}, r.words[column].len()), r.newMatcher(labels)
	for code, word := range r.present(column) {
		if place := known.place(string(word)); place >= 0 {
			byCode[code] = float64(place)
		}
	}
	places := make([]float64, r.rows)
	for row, cell := range r.column(column) {
		places[row] = byCode[codeOf(*cell)]
	}
	return places
}
