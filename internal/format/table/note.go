package table

import (
	"fmt"
	"strings"

	"github.com/twometric/twometric/internal/fault"
)

// note says how the table was read.
func (r *resolver) note() string {
	shape := fmt.Sprintf("read a table of %s and %s", plural(r.rows, "row"), plural(r.cols, "column"))
	if r.separatorName != "" {
		shape += " separated by " + r.separatorName
	}
	header := "no header"
	if r.hasHeader {
		header = fmt.Sprintf("header in line %d", r.start)
	}
	facts := []string{shape, header}
	add := func(holds bool, fact string) {
		if holds {
			facts = append(facts, fact)
		}
	}
	add(r.style&decimalComma != 0, "decimal commas")
	add(r.style&groupingPoint != 0, "points group thousands")
	add(r.style&groupingComma != 0, "commas group thousands")
	add(r.assumedPoint && r.separator == '\t', "took the point in numbers like 1.234 as decimal")
	add(r.style&truthValue != 0, "true is 1 and false is 0")
	add(r.title != "", fmt.Sprintf("skipped %s at the top, starting %s", plural(r.start-1, "line"), fault.Quote(r.title)))
	add(r.emptyRows > 0, "skipped "+plural(r.emptyRows, "empty row"))
	left := r.leftOut()
	add(left != "", "left out "+left)
	return strings.Join(facts, "; ")
}

func (r *resolver) leftOut() string {
	const listed = 20
	var columns []string
	count := 0
	for j, role := range r.roles {
		if role != skipped {
			continue
		}
		if count++; count > listed {
			continue
		}
		column := r.describe(j)
		if r.styles[j]&filled == 0 {
			column += " (empty)"
		} else if r.hasHeader && r.names[j] == "" {
			column += " (row labels)"
		}
		columns = append(columns, column)
	}
	if count > listed {
		columns = append(columns, fmt.Sprintf("%d more", count-listed))
	}
	return strings.Join(columns, ", ")
}
