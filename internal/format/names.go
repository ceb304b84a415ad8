package format

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/twometric/twometric/engine"
)

// Names finds the places that have a name, exactly or else in another spelling.
type Names struct {
	names         []string
	exact, folded map[string][]int
}

// NewNames indexes names.
func NewNames(names []string) *Names {
	return &Names{names: names, exact: placesBy(names, func(name string) string { return name })}
}

// Find returns the places in ascending order, or nil.
func (n *Names) Find(name string) []int {
	if places := n.exact[name]; places != nil {
		return places
	}
	if n.folded == nil {
		n.folded = placesBy(n.names, fold)
	}
	return n.folded[fold(name)]
}

func placesBy(names []string, key func(string) string) map[string][]int {
	places := make(map[string][]int, len(names))
	for j, name := range names {
		k := key(name)
		places[k] = append(places[k], j)
	}
	return places
}

// fold removes what varies between spellings: letter case, spacing, composed
// accents, and the mark that may stand before a header.
func fold(name string) string {
	spaced := strings.Join(strings.Fields(name), " ")
	return norm.NFC.String(cases.Fold().String(strings.TrimPrefix(spaced, "# ")))
}

// Unnamed returns what stands for the name of a column, counted from 0, that has none.
func Unnamed(column int) string { return fmt.Sprintf("column %d", column+1) }

// Spell returns a number as a level or a label.
func Spell(value float64) string {
	const largestWrittenOut = 1e21
	switch {
	case value == 0:
		return "0"
	case max(value, -value) >= largestWrittenOut || max(value, -value) < 1/largestWrittenOut:
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// NumericEncoding is that of a table whose columns are the features as they are.
func NumericEncoding(names []string) *engine.Encoding {
	columns := make([]engine.Column, len(names))
	for j, name := range names {
		columns[j] = engine.Column{Name: name, Kind: engine.Numeric}
	}
	return &engine.Encoding{Columns: columns}
}
