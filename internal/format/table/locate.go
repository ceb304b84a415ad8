package table

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// located has the columns of a table that an encoding names.
type located struct {
	features []int
	// target is -1 if it is absent.
	target int
	// vectors has those that are present, by field.
	vectors map[string]int
}

// locate refuses a table that lacks any column that a prediction needs.
func (r *resolver) locate(e *engine.Encoding) (located, error) {
	find := r.finder(e)
	var absent []string
	need := func(name string, optional bool) int {
		column := find(name)
		if column < 0 && !optional {
			absent = append(absent, name)
		}
		return column
	}
	l := located{target: -1, vectors: map[string]int{}}
	for _, column := range e.Columns {
		l.features = append(l.features, need(column.Name, false))
	}
	if e.Target != "" {
		l.target = need(e.Target, true)
	}
	byName := map[string]int{}
	for _, v := range vectorsOf(e) {
		name := *v.Column(e)
		// One column may serve twice, as weights and as exposure.
		if column, found := byName[name]; !found || column < 0 {
			byName[name] = need(name, v.Optional)
		}
		if byName[name] >= 0 {
			l.vectors[v.Field] = byName[name]
		}
	}
	return l, r.refuseAbsent(absent)
}

// vectorsOf lists the row vectors that came from a column.
func vectorsOf(e *engine.Encoding) []format.RowVector {
	return slices.DeleteFunc(slices.Clone(format.RowVectors), func(v format.RowVector) bool { return v.Column == nil || *v.Column(e) == "" })
}

// namesIn lists the columns of an encoding, its features first.
func namesIn(e *engine.Encoding) (names []string) {
	for _, column := range e.Columns {
		names = append(names, column.Name)
	}
	if e.Target != "" {
		names = append(names, e.Target)
	}
	for _, v := range vectorsOf(e) {
		names = append(names, *v.Column(e))
	}
	return names
}

// finder returns a function from a name to its column, or -1. It gives no column twice,
// so columns of one name are taken in their order, and none to a name that only resembles another's.
func (r *resolver) finder(e *engine.Encoding) func(name string) int {
	wanted := namesIn(e)
	headers := r.headersFor(e, wanted)
	index, isWanted, taken := format.NewNames(headers), map[string]bool{}, map[int]bool{}
	for _, name := range wanted {
		isWanted[name] = true
	}
	// tried spares many columns of one name a search from the first.
	tried := map[string]int{}
	return func(name string) int {
		for _, j := range index.Find(name)[tried[name]:] {
			tried[name]++
			if !taken[j] && (headers[j] == name || !isWanted[headers[j]]) {
				taken[j] = true
				return j
			}
		}
		return -1
	}
}

// headersFor returns the columns' names. A table without a header is taken to hold just
// the features, or else all the columns of a fit that had no header either.
func (r *resolver) headersFor(e *engine.Encoding, wanted []string) []string {
	switch {
	case r.hasHeader:
	case r.cols == len(e.Columns):
		return wanted[:r.cols]
	case r.cols != len(wanted):
		return nil
	}
	headers := make([]string, r.cols)
	for j := range headers {
		headers[j] = r.name(j)
	}
	return headers
}

func (r *resolver) refuseAbsent(absent []string) error {
	if absent == nil {
		return nil
	}
	var names []byte
	for _, name := range absent[:min(len(absent), mostNamed)] {
		names = append(append(names, fault.Quote(name)...), ", "...)
	}
	if !r.hasHeader {
		return fault.Invalidf("found %s and no header, expected a header that names %sor just the model's columns in their order", plural(r.cols, "column"), names)
	}
	return fault.Invalidf("line %d: found no column named %swhich the model needs; the header has %s", r.start, names, enumerate(r.names, fault.Quote))
}
