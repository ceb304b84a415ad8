package table

import (
	"fmt"
	"maps"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// checkDecisions refuses, all at once, every column that the request has yet to settle.
func (f *fit) checkDecisions() error {
	return f.refuse(f.textInTarget(), f.textInVectors(), f.strayAnswers(), f.textAmongNumbers(), f.gaps(), decision{f.doubtfulNumbers(), decimalAdvice})
}

func (f *fit) textInTarget() decision {
	c := f.census(f.target)
	switch {
	case f.hasLabels(), f.Labels == format.Answers && f.holdsAnswers(f.target):
		return decision{}
	case c.cells[aNumber] == 0 && c.distinct == 2:
		return decision{f.notFinite(f.target), "two text labels need the loss logistic, so send loss=logistic to fit them"}
	case c.cells[aNumber] == 0 && c.distinct > 2 && f.whyNoLevels(f.target) == "":
		return decision{f.notFinite(f.target), "expected a finite number in the target; if its texts are classes, send loss=multinomial to fit them"}
	}
	return decision{f.notFinite(f.target), "expected a finite number in the target; mend the column, or choose another target"}
}

func (f *fit) textInVectors() decision {
	d := decision{advice: "expected a finite number; mend the column, or name another"}
	for _, j := range f.vectorColumns(false) {
		d.findings = append(d.findings, f.notFinite(j)...)
	}
	return d
}

func (f *fit) strayAnswers() decision {
	d := decision{advice: "expected 1, Yes or True for an event, and 0, No or False for a censored row"}
	for _, j := range f.vectorColumns(true) {
		d.findings = append(d.findings, f.notAnswer(j)...)
	}
	return d
}

// vectorColumns lists those that row vectors read as answers, or else as numbers.
func (f *fit) vectorColumns(areAnswers bool) (columns []int) {
	for _, v := range format.RowVectors {
		if j, given := f.vectors[v.Field]; given && !v.Groups && v.Answers == areAnswers {
			columns = append(columns, j)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

func (f *fit) textAmongNumbers() (d decision) {
	var columns []int
	for _, j := range f.having(feature, mixed) {
		if found := f.notFinite(j); found != nil {
			found[0].detail += " among numbers"
			d.findings, columns = append(d.findings, found...), append(columns, j)
		}
	}
	if columns != nil {
		d.advice = fmt.Sprintf("mend the cells, or send categorical=%s to make each value a level, or ignore=%s to do without",
			f.listWith(f.categorical, columns), f.listWith(f.ignored, columns))
	}
	return d
}

// listWith writes a part anew, with more columns.
func (f *fit) listWith(listed map[int]bool, columns []int) string {
	return f.columns.list(append(slices.Sorted(maps.Keys(listed)), columns[:min(len(columns), mostNamed)]...))
}

func (f *fit) gaps() (d decision) {
	if f.Missing == format.DropMissing || f.Missing == format.MeanOfMissing {
		return d
	}
	used := f.having(feature, boolean, categorical, mixed, vector, grouping)
	for _, j := range used {
		d.findings = append(d.findings, f.first(j, aGap)...)
	}
	if d.findings == nil {
		return d
	}
	d.advice = "send missing=mean to fill in the gaps, and drop any row without a target"
	if complete := len(f.completeRows(used)); complete > 0 {
		d.advice = fmt.Sprintf("send missing=drop to leave out %d of %s, or missing=mean to fill in the gaps", f.rows-complete, plural(f.rows, "row"))
	}
	return d
}

// completeRows lists those that have no gap in any of the columns.
func (r *resolver) completeRows(columns []int) []int {
	hasGap := make([]bool, r.rows)
	for _, j := range columns {
		c := r.census(j)
		if c.cells[aGap] == 0 {
			continue
		}
		for row, cell := range r.column(j) {
			hasGap[row] = hasGap[row] || isText(*cell) && c.sense[codeOf(*cell)] == aGap
		}
	}
	complete := make([]int, 0, r.rows)
	for row, lacking := range hasGap {
		if !lacking {
			complete = append(complete, row)
		}
	}
	return complete
}

// dropIncomplete leaves out the rows that the policy cannot fill, and returns those kept, or nil for all.
func (f *fit) dropIncomplete() ([]int, error) {
	columns := f.having(vector, grouping)
	if f.Missing == format.DropMissing {
		columns = f.having(feature, boolean, categorical, vector, grouping)
	}
	columns = f.withGaps(columns)
	if len(columns) == 0 {
		return nil, nil
	}
	kept := f.completeRows(columns)
	if len(kept) == 0 {
		advice := "mend the table"
		if len(f.completeRows(f.having(vector, grouping))) > 0 {
			advice = "send missing=mean to fill in the gaps"
		}
		return nil, fault.Invalidf("found a missing value in every row, in %s; %s", f.describeAll(columns), advice)
	}
	f.warn("left out %d of %s for a missing value in %s", f.rows-len(kept), plural(f.rows, "row"), f.describeAll(columns))
	f.keepRows(kept)
	f.recount()
	return kept, nil
}

func (r *resolver) withGaps(columns []int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return r.census(j).cells[aGap] == 0 })
}
