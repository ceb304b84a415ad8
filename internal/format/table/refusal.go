package table

import (
	"fmt"
	"strings"

	"github.com/twometric/twometric/internal/fault"
)

// A refusal quotes a cell of the first columns, and only names the others, up to a bound.
const mostQuoted, mostNamed = 10, 2000

// finding is the first cell of a column that stands in the way.
type finding struct {
	row, column int
	detail      string
}

// decision is some findings of one kind, and what settles them.
type decision struct {
	findings []finding
	advice   string
}

// first finds a column's first cell of a sense, if it has one.
func (r *resolver) first(column int, s sense) []finding {
	c := r.census(column)
	if c.cells[s] == 0 {
		return nil
	}
	what := map[sense]string{aNumber: "the number ", aGap: "the missing value ", aText: "the text "}[s]
	detail := "found " + what + fault.Quote(r.text(c.first[s], column))
	if c.cells[s] > 1 {
		detail += fmt.Sprintf(" (the first of %d)", c.cells[s])
	}
	return []finding{{c.first[s], column, detail}}
}

// notFinite finds a column's first cell that is text, or else infinite.
func (r *resolver) notFinite(column int) []finding {
	if found := r.first(column, aText); found != nil {
		return found
	}
	return r.first(column, anInfinity)
}

// refuse returns one error for all the decisions that have findings, or nil.
func (t *table) refuse(decisions ...decision) error {
	var sentences []string
	for _, d := range decisions {
		if len(d.findings) > 0 {
			sentences = append(sentences, t.report(d.findings)+"; "+d.advice)
		}
	}
	if sentences == nil {
		return nil
	}
	return fault.Invalidf("%s", strings.Join(sentences, ". Also, "))
}

func (t *table) report(findings []finding) string {
	var clauses, others []string
	for k, f := range findings[:min(len(findings), mostNamed)] {
		if k < mostQuoted {
			clauses = append(clauses, t.place(f.row, f.column)+": "+f.detail)
		} else {
			others = append(others, t.describe(f.column))
		}
	}
	if len(findings) > mostNamed {
		others = append(others, fmt.Sprintf("%d more", len(findings)-mostNamed))
	}
	if others != nil {
		clauses = append(clauses, "likewise in "+strings.Join(others, ", "))
	}
	return strings.Join(clauses, "; ")
}
