package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// Read reads a table of numbers as a matrix.
func Read(r io.Reader, limits format.Limits) (*format.Array, error) {
	t, err := parse(r, limits)
	if err != nil {
		return nil, err
	}
	if t.mixedHeader {
		return nil, t.doubtHeader()
	}
	array, _, err := t.newResolver().array()
	return array, err
}

// ReadDataset reads a table that holds both A and b.
func ReadDataset(r io.Reader, limits format.Limits) (format.Selector, error) {
	t, err := parse(r, limits)
	if err != nil {
		return nil, err
	}
	return t.dataset, nil
}

func (t *table) doubtHeader() error {
	column := slices.IndexFunc(t.names, func(name string) bool {
		_, _, isNumber := parseNumber([]byte(name), t.separator)
		return !isNumber && name != ""
	})
	return fault.Invalidf("line %d, %s: found text among numbers, which may be a header or a broken row; "+
		"mend the row, or give every column a name that is not a number", t.start, t.describe(max(column, 0)))
}

// newResolver skips the columns with no name that are empty or hold row labels.
func (t *table) newResolver() *resolver {
	r := &resolver{table: t, roles: make([]role, t.cols)}
	for j := range r.roles {
		// Between columns of a table with no header, an empty one is missing values.
		isMargin := t.hasHeader && t.names[j] == "" || !t.hasHeader && (j == 0 || r.roles[j-1] == skipped)
		if isMargin && t.styles[j]&filled == 0 && t.rows > 1 {
			r.roles[j] = skipped
		}
	}
	// pandas writes "Unnamed: 0" for labels that it has once read as a column.
	if first := slices.Index(r.roles, feature); t.hasHeader && first >= 0 && first < t.cols-1 && (t.names[first] == "" || t.names[first] == "Unnamed: 0") {
		r.roles[first] = skipped
	}
	return r
}

func (r *resolver) array() (*format.Array, []float64, error) {
	if !slices.Contains(r.roles, feature) {
		return nil, nil, fault.Invalidf("found no column left for A among the table's %d", r.cols)
	}
	if r.total != "" && r.roles[0] == skipped {
		return nil, nil, r.faultAt(r.rows-1, 0, "found %s, which may be a row of sums; remove the row, or rename it if it is data", fault.Quote(r.total))
	}
	values, b, err := r.extract()
	if err != nil {
		return nil, nil, err
	}
	array := &format.Array{Rows: r.rows, Cols: len(values) / r.rows, Values: values, Note: r.note()}
	for j, name := range r.names {
		if r.roles[j] == feature {
			array.Names = append(array.Names, cmp.Or(name, r.describe(j)))
		}
	}
	return array, b, nil
}

func (t *table) dataset(selection format.Selection) (*format.Dataset, error) {
	r := t.newResolver()
	r.isDataset = true
	if selection.Target == "" {
		return nil, fault.Invalidf("found a table but no target, expected the part target to name the column of b, such as %s", t.describe(t.cols-1))
	}
	columns := t.newIndex()
	target, byName, err := columns.find("target", selection.Target)
	if err != nil {
		return nil, err
	}
	// A target found by its name shows that the first row is a header.
	if t.mixedHeader && !byName {
		return nil, t.doubtHeader()
	}
	for _, name := range selection.Ignore {
		column, _, err := columns.find("ignore", name)
		if err != nil {
			return nil, err
		}
		if column == target {
			return nil, fault.Invalidf("found %s in both target and ignore, expected it in one", t.describe(target))
		}
		r.roles[column] = skipped
	}
	r.roles[target] = response
	note := "b is " + t.describe(target)
	if selection.Labels && isText(t.cells.At(target)) {
		r.roles[target] = labels
		note += ", where the positive class is " + fault.Quote(positiveLabel(t.texts[target]))
	}
	array, b, err := r.array()
	if err != nil {
		return nil, err
	}
	return &format.Dataset{A: array, B: b, FeatureNames: array.Names, Notes: []string{array.Note, note}}, nil
}

// positiveLabel returns the later of the first two labels, as R and scikit-learn do.
func positiveLabel(texts []string) string { return slices.Max(texts[:min(2, len(texts))]) }

// index finds a table's columns by their names, exact or in any letter case.
type index struct {
	*table
	exact, folded map[string][]int
}

func (t *table) newIndex() index {
	x := index{t, map[string][]int{}, map[string][]int{}}
	for j, name := range t.names {
		key := fold(name)
		x.exact[name], x.folded[key] = append(x.exact[name], j), append(x.folded[key], j)
	}
	return x
}

func fold(name string) string {
	return norm.NFC.String(cases.Fold().String(strings.Join(strings.Fields(name), " ")))
}

// find tries name as a name, and then as a number counted from 1.
func (x index) find(part, name string) (column int, byName bool, err error) {
	matches := x.exact[name]
	if matches == nil {
		matches = x.folded[fold(name)]
	}
	number, notNumber := strconv.Atoi(name)
	switch {
	case len(matches) == 1:
		return matches[0], true, nil
	case len(matches) > 1:
		err = fault.Invalidf("line %d: found the %s column %s as both column %d and column %d; give its number instead",
			x.start, part, fault.Quote(name), matches[0]+1, matches[1]+1)
	case notNumber == nil && number >= 1 && number <= x.cols:
		return number - 1, false, nil
	case notNumber == nil || !x.hasHeader:
		err = fault.Invalidf("found no header that names the %s column %s, expected a column number from 1 to %d", part, fault.Quote(name), x.cols)
	default:
		const suggested = 50
		err = fault.Unknown(part+" column", name, x.names[:min(len(x.names), suggested)])
	}
	return 0, false, err
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
