package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/twometric/twometric/internal/format"
)

// mostTotals is how many last rows may summarise those above them.
const mostTotals = 6

var (
	// sureCaption needs no numbers to bear it out, if it labels the row.
	sureCaption = regexp.MustCompile(`^(?i:totals?|grand total|sum):?$`)
	anyCaption  = regexp.MustCompile(`^(?i:(?:(?:grand|column|overall) )?(?:sub)?(?:total\pL*|sums?|means?|averages?|avg|all|overall|median|min|minimum|max|maximum|` +
		`count|std|stdev|sd|summe|\pL*gesamt\pL*|mittelwert|durchschnitt|somme|moyenne|suma|soma|promedio|m[eé]dia|totaal|summa|итого|всего|合计|合計|总计|平均|Σ))(?:$|[ :.(])`)
)

// totals are the last rows of a table, if they are the sums or means of those above.
type totals struct {
	rows int
	// apart is set if captions or an empty row show that they are no samples.
	apart bool
	// sure is set if one is labelled Total, and matched if the numbers of one add up.
	sure, matched bool
	// plain is set if an empty row or a word for totals sets them apart, and not just any label.
	plain bool
}

func (r *resolver) findTotals() totals {
	r.settleMarks()
	for body := max(r.rows-mostTotals, 1); body < r.rows; body++ {
		if found := r.totalsApart(body); found.sure || found.matched {
			return found
		}
	}
	if last := r.rows - 1; last > 1 {
		if agree, differ := r.compare(last, last, 0); agree > 1 && differ == 0 {
			return totals{rows: 1, matched: true}
		}
	}
	return totals{}
}

// totalsApart tries all the rows below a body. Each needs a caption, or to add up after an empty row.
func (r *resolver) totalsApart(body int) totals {
	found := totals{rows: r.rows - body, apart: true}
	afterGap := body > 1 && r.emptyRows > 0 && r.followsGap(body) && !r.followsGap(body-1)
	for row := body; row < r.rows; row++ {
		caption, sure := r.caption(row, body)
		if caption == "" && !afterGap {
			return totals{}
		}
		agree, differ := r.compare(row, body, r.cols)
		matched, captioned := agree > 0 && agree >= differ, anyCaption.MatchString(caption)
		if !matched && !captioned {
			return totals{}
		}
		found.sure, found.matched = found.sure || sure, found.matched || matched
		found.plain = found.plain || captioned || afterGap
	}
	return found
}

func (t *table) followsGap(row int) bool { return t.lineOf(row) > t.lineOf(row-1)+1 }

// caption returns a word for totals that no row of the body has, or any word that labels
// a row where numbers label the body's.
func (r *resolver) caption(row, body int) (caption string, sure bool) {
	for j, words := range r.words {
		if words == nil || !isText(r.cell(row, j)) {
			continue
		}
		word, isLabel := words.word(codeOf(r.cell(row, j))), j == max(r.labelColumn, 0)
		amongNumbers := isLabel && senseOf(word) == aText && !isText(r.cell(0, j)) && !isText(r.cell(body-1, j))
		if (amongNumbers || anyCaption.Match(word)) && !r.occursAbove(body, j, codeOf(r.cell(row, j))) {
			return string(word), isLabel && sureCaption.Match(word)
		}
	}
	return "", false
}

func (t *table) occursAbove(body, column int, code int32) bool {
	for _, cell := range t.cells.Every(column, t.cols, body) {
		if isText(*cell) && codeOf(*cell) == code {
			return true
		}
	}
	return false
}

// compare counts the numbers of a row that are the sum or mean of the body's, and
// those that are not. It gives up once more than patience differ.
func (r *resolver) compare(row, body, patience int) (agree, differ int) {
	for j := 0; j < r.cols && differ <= patience; j++ {
		if r.roles[j] == skipped || isText(r.cell(row, j)) {
			continue
		}
		value, s := r.number(r.cell(row, j)), r.summarise(j, body)
		switch {
		case value == 0 && s.sum == 0 || s.least == s.most && value == s.most:
			// A sample would have the same.
		case s.count > 0 && value != 0 && s.gives(value):
			agree++
		default:
			differ++
		}
	}
	return agree, differ
}

// summary is of the numbers in a column.
type summary struct{ count, sum, least, most float64 }

func (r *resolver) summarise(column, body int) summary {
	s := summary{least: math.Inf(1), most: math.Inf(-1)}
	for _, cell := range r.cells.Every(column, r.cols, body) {
		if value := r.number(*cell); !math.IsNaN(value) {
			s = summary{s.count + 1, s.sum + value, min(s.least, value), max(s.most, value)}
		}
	}
	return s
}

// gives reports whether value is the sum or the mean, as far as rounding for display explains.
func (s summary) gives(value float64) bool {
	const sumShare, spreadShare, noise = 0.01, 0.02, 1e-12
	_, decimals, _ := strings.Cut(format.Spell(value), ".")
	size := math.Abs(value)
	rounding := math.Pow10(-len(decimals))/2 + noise*size
	return math.Abs(value-s.sum) <= min(rounding*(s.count+1), sumShare*size) ||
		math.Abs(value-s.sum/s.count) <= min(2*rounding, spreadShare*(s.most-s.least))
}

// couldBeSamples reports whether the totals have a number in every column that is used.
func (r *resolver) couldBeSamples(found totals) bool {
	for row := r.rows - found.rows; row < r.rows; row++ {
		for j, words := range r.words {
			if words != nil && r.roles[j] != skipped && isText(r.cell(row, j)) {
				return false
			}
		}
	}
	return true
}

// lines names the last rows for a message.
func (t *table) lines(rows int) string {
	if rows == 1 {
		return fmt.Sprintf("the last row (line %d)", t.lineOf(t.rows-1))
	}
	return fmt.Sprintf("the last %d rows (from line %d)", rows, t.lineOf(t.rows-rows))
}

func (r *resolver) dropTotals(found totals) {
	r.warn("left out %s as totals or means of the rows above", r.lines(found.rows))
	r.rows -= found.rows
	clear(r.censuses)
}

func (r *resolver) keepTotals(found totals, because string) {
	r.warn("kept %s, which looks like totals or means of the rows above, since %s; remove it if it is no sample", r.lines(found.rows), because)
}

// settleTotals leaves out the totals that are set apart, unless a list of the request counts them,
// or only their labels do, and those are levels of a categorical column.
func (r *resolver) settleTotals(listedRows int, categorical map[int]bool) {
	switch found := r.findTotals(); {
	case found.rows == 0:
	case !found.apart:
		r.keepTotals(found, notApart)
	case !found.plain && categorical[max(r.labelColumn, 0)]:
		r.keepTotals(found, "its label is a level of a column in categorical")
	case listedRows == r.rows && !found.sure && r.couldBeSamples(found):
		r.keepTotals(found, "another list of the request counts it")
	default:
		r.dropTotals(found)
	}
}

const notApart = "no caption or empty row sets it apart"
