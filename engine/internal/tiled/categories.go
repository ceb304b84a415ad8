package tiled

import (
	"slices"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// A category is consecutive columns of ones, of which no row has two. A column of flags is one by itself.
type category struct {
	from, to int
	entries  int
}

// radix counts its levels, and one more for a row that has none.
func (c category) radix() int { return c.to - c.from + 1 }

// A Matrix is compressed lines, which are its rows or its columns.
type Matrix struct {
	sparse.Lines
	ByRows bool
}

// Dims returns the numbers of rows and columns.
func (a *Matrix) Dims() (rows, columns int) {
	if a.ByRows {
		return a.Count, a.Length
	}
	return a.Length, a.Count
}

// shareOfOnes judges by a sample of the entries.
func (a *Matrix) shareOfOnes() float64 {
	const samples = 251
	ones := 0
	for s := 0; s < samples && len(a.Value) > 0; s++ {
		if a.Value[s*len(a.Value)/samples] == 1 {
			ones++
		}
	}
	return float64(ones) / samples
}

// findCategories cuts the columns of ones into categories, each as long as it can be.
func findCategories(columns []columnSurvey) (found []category) {
	for j, column := range columns {
		switch last := len(found) - 1; {
		case column.hasOtherValues:
		case last >= 0 && found[last].to == j && int(column.clash) <= found[last].from:
			found[last].to, found[last].entries = j+1, found[last].entries+int(column.entries)
		default:
			found = append(found, category{j, j + 1, int(column.entries)})
		}
	}
	return found
}

// A columnSurvey is what findCategories needs to know of a column.
type columnSurvey struct {
	entries int32
	// clash is 1 + the last earlier column that shares a row with it, or 0.
	clash          int32
	hasOtherValues bool
}

func (a *Matrix) survey(t *team.Team) []columnSurvey {
	if !a.ByRows {
		return a.surveyColumns(t)
	}
	parts := make([][]columnSurvey, min(t.Parts(8*len(a.Value)), 1+len(a.Value)/(4*a.Length)))
	t.Run(len(parts), func(part int) { parts[part] = a.surveyRows(team.Share(a.Count, len(parts), part)) })
	for _, part := range parts[1:] {
		for j, column := range part {
			total := &parts[0][j]
			*total = columnSurvey{total.entries + column.entries, max(total.clash, column.clash), total.hasOtherValues || column.hasOtherValues}
		}
	}
	return parts[0]
}

func (a *Matrix) surveyRows(top, bottom int) []columnSurvey {
	columns := make([]columnSurvey, a.Length)
	for i := top; i < bottom; i++ {
		index, value, clash := a.Index[a.Start[i]:a.Start[i+1]], a.Value[a.Start[i]:a.Start[i+1]], int32(0)
		for e, j := range index {
			column := &columns[j]
			if column.entries++; clash > column.clash {
				column.clash = clash
			}
			if value[e] != 1 {
				column.hasOtherValues = true
			}
			clash = j + 1
		}
	}
	return columns
}

func (a *Matrix) surveyColumns(t *team.Team) []columnSurvey {
	scope, release := t.Scope()
	defer release()
	columns, clashes := make([]columnSurvey, a.Count), team.Make[int32](scope, a.Length)
	for j := range columns {
		line := a.Line(j)
		column := columnSurvey{entries: int32(len(line.Index)), hasOtherValues: !areOnes(line.Value)}
		for e := 0; e < len(line.Index) && !column.hasOtherValues; e++ {
			clash := &clashes[line.Index[e]]
			column.clash, *clash = max(column.clash, *clash), int32(j+1)
		}
		columns[j] = column
	}
	return columns
}

// A group is categories that share one code: the number whose digits are their levels, the first lowest.
type group struct {
	categories []category
	// size counts its codes.
	size, entries int
}

// groupsOf packs the categories, the largest first, into few groups of at most so many codes. A larger one stands alone.
func groupsOf(categories []category, mostCodes int) (groups []group) {
	bySize := slices.Clone(categories)
	slices.SortStableFunc(bySize, func(a, b category) int { return b.radix() - a.radix() })
	for _, c := range bySize {
		k := slices.IndexFunc(groups, func(g group) bool { return g.size*c.radix() <= mostCodes })
		if k < 0 {
			k, groups = len(groups), append(groups, group{size: 1})
		}
		g := &groups[k]
		g.categories, g.size, g.entries = append(g.categories, c), g.size*c.radix(), g.entries+c.entries
	}
	return groups
}

// levels counts the group's columns.
func (g *group) levels() (count int) {
	for _, c := range g.categories {
		count += c.to - c.from
	}
	return count
}

// expand sets a table, by code, to the sum of the coefficients of the code's levels.
func (g *group) expand(byLevel, table []float64) {
	table[0] = 0
	size := 1
	for _, c := range g.categories {
		for level, v := range byLevel[:c.to-c.from] {
			for code, lower := range table[:size] {
				table[(level+1)*size+code] = lower + v
			}
		}
		byLevel, size = byLevel[c.to-c.from:], size*c.radix()
	}
}

// collapse sets each level's sum from a table of sums by code, which it spoils.
func (g *group) collapse(table, byLevel []float64) {
	size, end := g.size, g.levels()
	for _, c := range slices.Backward(g.categories) {
		size, end = size/c.radix(), end-(c.to-c.from)
		lower := table[:size]
		for level := range c.to - c.from {
			var sum float64
			for code, v := range table[(level+1)*size:][:size] {
				sum, lower[code] = sum+v, lower[code]+v
			}
			byLevel[end+level] = sum
		}
	}
}

// A layout says where codes are kept. Those of rows i to i+7 of group g start at g·groupStride + i·rowStride.
type layout struct{ groupStride, rowStride int }

// encode adds each row's code in each group to codes.
func (a *Matrix) encode(t *team.Team, groups []group, at layout, codes []uint16) {
	type digit struct{ start, worth int } // of a column: its group's codes, and what it adds to one
	rows, columns := a.Dims()
	digits := make([]digit, columns)
	for k, g := range groups {
		unit := 1
		for _, c := range g.categories {
			for j := c.from; j < c.to; j++ {
				digits[j] = digit{k * at.groupStride, (j - c.from + 1) * unit}
			}
			unit *= c.radix()
		}
	}
	placeOf := func(i int) int { return i&^(lanes-1)*at.rowStride + i&(lanes-1) }
	if !a.ByRows {
		for j, d := range digits {
			for e := a.Start[j]; e < a.Start[j+1] && d.worth > 0; e++ {
				codes[d.start+placeOf(int(a.Index[e]))] += uint16(d.worth)
			}
		}
		return
	}
	parts := t.Parts(8 * len(a.Value))
	t.Run(parts, func(part int) {
		for i, bottom := team.Share(rows, parts, part); i < bottom; i++ {
			row := codes[placeOf(i):]
			for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
				row[digits[j].start] += uint16(digits[j].worth)
			}
		}
	})
}
