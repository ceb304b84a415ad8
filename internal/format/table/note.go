package table

import (
	"fmt"
	"strings"

	"github.com/twometric/twometric/internal/fault"
)

// listed is how many columns or levels a note or a warning names.
const listed = 20

// note says how the table was read.
func (r *resolver) note() string {
	facts := []string{r.shape(), "no header"}
	if r.hasHeader {
		facts[1] = fmt.Sprintf("header in line %d", r.start)
	}
	add := func(holds bool, fact string) {
		if holds {
			facts = append(facts, fact)
		}
	}
	grouped := r.style & r.groups
	add(r.style&decimalComma != 0, "decimal commas")
	add(r.style&groupingPoint != 0 || grouped&doubtfulPoint != 0, "points group thousands")
	add(r.style&groupingComma != 0 || grouped&doubtfulComma != 0, "commas group thousands")
	add(r.guessedPoint() && r.separator == '\t', "took the point in numbers like 1.234 as decimal")
	add(r.style&truthValue != 0, "true is 1 and false is 0")
	add(r.style&percent != 0, "5% is 0.05")
	add(r.style&brackets != 0, "(5) is -5")
	add(r.style&money != 0, "dropped currency signs")
	add(r.title != "", fmt.Sprintf("skipped %s at the top, starting %s", plural(r.start-1, "line"), fault.Quote(r.title)))
	add(r.emptyRows > 0, "skipped "+plural(r.emptyRows, "empty row"))
	left := r.having(skipped)
	add(left != nil, "left out "+enumerate(left, r.describeSkipped))
	return strings.Join(facts, "; ")
}

func (r *resolver) shape() string {
	shape := fmt.Sprintf("read a table of %s and %s", plural(r.rows, "row"), plural(r.cols, "column"))
	switch {
	case r.export != nil && r.export.Origin != "":
		return shape + " from " + r.export.Origin
	case r.separatorName != "":
		return shape + " separated by " + r.separatorName
	}
	return shape
}

func (r *resolver) describeSkipped(column int) string {
	switch {
	case r.styles[column]&filled == 0:
		return r.describe(column) + " (empty)"
	case column == r.labelColumn && r.reasons[column] != "":
		return r.describe(column) + " (row labels)"
	}
	return r.describe(column)
}

func (t *table) describeAll(columns []int) string { return enumerate(columns, t.describe) }

// enumerate describes the first few items, and counts the rest.
func enumerate[T any](items []T, describe func(T) string) string {
	var texts []string
	for _, item := range items[:min(len(items), listed)] {
		texts = append(texts, describe(item))
	}
	if len(items) > listed {
		texts = append(texts, fmt.Sprintf("%d more", len(items)-listed))
	}
	return strings.Join(texts, ", ")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
