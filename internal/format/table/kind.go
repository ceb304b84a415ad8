package table

import (
	"bytes"
	"regexp"
)

// reason is what a column holds that is left out without being asked.
type reason string

const (
	savedIndex  reason = "a saved index"
	identifiers reason = "identifiers"
	dates       reason = "dates"
	prose       reason = "prose"
	remarks     reason = "remarks"
	noValues    reason = "empty"
)

const (
	month = `(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\pL*\.?`
	day   = `\d{1,2}(?:st|nd|rd|th|\.)?`
	year  = `(?:1[5-9]|2[01])\d\d`
	clock = `\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|[a-z]{3,4}|[+-]\d\d:?(?:\d\d)?)?`
	date  = year + `[-/.] ?\d\d?[-/.] ?\d\d?\.?|\d\d?[-/.] ?\d\d?[-/.] ?(?:` + year + `|\d\d)|` + year + `年\d\d?月(?:\d\d?日)?|` +
		year + `[-/](?:0\d|1[0-2])|\d\d?/` + year + `|` + year + `[- ]?(?:q[1-4]|[wm]\d\d?)|q[1-4][- ]?` + year + `|` +
		day + `[- /]?` + month + `(?:[- /,]*\d{2,4})?|` + month + `[- /](?:` + day + `,? )?\d{1,4}|` + year + `[- /]` + month + `(?:[- /]\d\d?)?`
)

var (
	dateOrTime = regexp.MustCompile(`^(?i:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:` + date + `)(?:,?[ t]` + clock + `)?|` + clock + `)$`)
	// measure matches a number with a unit, such as 12 kg.
	measure     = regexp.MustCompile(`^-?\d[\d.,]* ?[\pL°][\pL/²³]{0,7}$`)
	remarksName = regexp.MustCompile(`^(?i:(?:note|remark|comment|memo|annotation)s?|bemerkung(?:en)?|kommentar)$`)
)

// classify gives a column that may be a feature its role. Unless it is wanted, it may be left out.
func (r *resolver) classify(column int, wanted bool) {
	c := r.census(column)
	switch {
	case c.cells[aGap] == r.rows:
		r.skip(column, noValues)
	case c.cells[aText] == 0 && c.cells[aNumber]+c.cells[anInfinity] > 0:
		r.roles[column] = feature
	case c.cells[aText] == 0 || c.cells[aNumber] == 0 && r.holdsAnswers(column):
		r.roles[column] = boolean
	case !wanted && r.holdsRemarks(column):
		r.skip(column, remarks)
	case c.cells[aNumber] > 0:
		r.roles[column] = mixed
	default:
		r.roles[column] = categorical
		if why := r.whyNoLevels(column); why != "" && !wanted {
			r.skip(column, why)
		}
	}
}

// holdsAnswers reports whether a column's words are those of one pair, such as Yes and No.
func (r *resolver) holdsAnswers(column int) bool {
	var first answer
	isSure := false
	for _, word := range r.present(column) {
		found, ok := answerOf(word)
		if first.pair == "" {
			first = found
		}
		if !ok || found.pair != first.pair {
			return false
		}
		// An F by itself may be a sex.
		isSure = isSure || len(word) > 1 || found.value != first.value
	}
	return isSure
}

// holdsRemarks reports whether a column has words on a few rows, each in its own way, or is named for that.
func (r *resolver) holdsRemarks(column int) bool {
	c := r.census(column)
	gaps, name := c.cells[aGap], r.header(column)
	if c.cells[aNumber] > c.cells[aText] {
		return false
	}
	isNamed := remarksName.MatchString(name) || r.hasHeader && name == ""
	return isNamed && gaps > 0 || c.cells[aNumber] == 0 && 2*gaps > r.rows && 2*c.distinct > r.rows-gaps
}

// whyNoLevels returns what a column of text holds, unless that is levels.
func (r *resolver) whyNoLevels(column int) reason {
	// In fewer rows than these, levels may well all differ, or nearly all.
	const leastAll, leastNearlyAll = 4, 20
	const leastSpaces = 4
	c := r.census(column)
	cells := r.rows - c.cells[aGap]
	switch {
	case r.holdsMostly(column, dateOrTime.Match):
		return dates
	case 2*c.distinct > cells && r.holdsMostly(column, func(word []byte) bool { return bytes.Count(word, []byte(" ")) >= leastSpaces }):
		return prose
	case c.distinct == cells && (cells >= leastAll || idName.MatchString(r.header(column))),
		cells >= leastNearlyAll && 10*c.distinct > 9*cells:
		return identifiers
	}
	return ""
}

// holdsMostly reports whether four in five of a column's first words pass a test.
func (r *resolver) holdsMostly(column int, test func(word []byte) bool) bool {
	const sampled = 50
	passed, tested := 0, 0
	for _, word := range r.present(column) {
		if test(word) {
			passed++
		}
		tested++
		if tested == sampled {
			break
		}
	}
	return 5*passed >= 4*tested
}

// warnOfMeasures names the columns that are taken for text because of a unit.
func (r *resolver) warnOfMeasures(columns []int) {
	const mostLevels = 10
	var measures []int
	for _, j := range columns {
		isText := r.roles[j] == categorical || r.reasons[j] == identifiers
		if isText && r.census(j).distinct > mostLevels && r.holdsMostly(j, measure.Match) {
			measures = append(measures, j)
		}
	}
	if measures != nil {
		r.warn("took %s for text; if it holds numbers, remove their unit", r.describeAll(measures))
	}
}

// warnOfSkipped gives one warning for each reason.
func (r *resolver) warnOfSkipped() {
	columns := map[reason][]int{}
	for _, j := range r.having(skipped) {
		columns[r.reasons[j]] = append(columns[r.reasons[j]], j)
	}
	for _, why := range []reason{savedIndex, identifiers, dates, prose, remarks, noValues} {
		advice := "; to use a column all the same, list it in categorical"
		if why == savedIndex || why == noValues {
			advice = ""
		}
		if columns[why] != nil {
			r.warn("left out %s as %s%s", r.describeAll(columns[why]), why, advice)
		}
	}
}
