package table

import (
	"strconv"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// index finds a table's columns by their names.
type index struct {
	*table
	*format.Names
}

func (t *table) newIndex() index {
	names := make([]string, len(t.names))
	for j := range names {
		names[j] = t.name(j)
	}
	return index{t, format.NewNames(names)}
}

// find tries name as a name, and then as a number counted from 1.
func (x index) find(part, name string) (column int, byName bool, err error) {
	matches := x.Find(name)
	number, notNumber := strconv.Atoi(strings.TrimPrefix(name, "column "))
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

// findAll marks the columns that a part lists.
func (x index) findAll(part string, names []string) (map[int]bool, error) {
	listed := map[int]bool{}
	for _, name := range names {
		column, _, err := x.find(part, name)
		if err != nil {
			return nil, err
		}
		listed[column] = true
	}
	return listed, nil
}

// list writes columns as a part would list them: by name where that is plain, else by number.
func (x index) list(columns []int) string {
	const longestName = 60
	names := make([]string, len(columns))
	for k, j := range columns {
		names[k] = x.header(j)
		if names[k] == "" || len(names[k]) > longestName || strings.ContainsAny(names[k], ",;\"\r\n") || len(x.Find(names[k])) != 1 {
			names[k] = strconv.Itoa(j + 1)
		}
	}
	return strings.Join(names, ",")
}
