package request

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/matrix"
	"github.com/twometric/twometric/internal/memory"
)

// mostSpread bounds the entries that a matrix gains from names that stand for several
// features, since the request's own size does not.
const mostSpread = 1 << 22

// placeVariableColumns matches the header of each matrix that has a column for each variable.
func (d *decoder) placeVariableColumns() error {
	for _, f := range d.sentMatrices(matrixField.hasColumnPerVariable) {
		if err := d.placeColumns(f.path, d.headers[f.path], d.variableNames, d.limits.Memory); err != nil {
			return err
		}
	}
	return nil
}

// placeColumns gives a field whose matrix has a header a column for each of the named
// variables. It changes no matrix, but puts another in its place.
func (r *Request) placeColumns(path string, h header, variableNames []string, account *memory.Account) (err error) {
	if len(h.names) == 0 || slices.Equal(h.names, variableNames) {
		return nil
	}
	x, slot := newFeatureIndex(variableNames, r.Encoding), r.matrixSlot(path)
	stray := slices.IndexFunc(h.names, func(name string) bool { return !x.knows(name) })
	switch {
	case stray < 0:
		*slot, err = x.spreadColumns(*slot, h.names, account.Part())
	case !h.isKeyed && isCounting(h.names):
	case len(variableNames) > 0:
		err = x.unknown("feature", h.names[stray])
	case h.isKeyed:
		err = fault.Invalidf("found names, but no table with a header names the features; send rows with an entry for each")
	default:
		r.Notes = append(slices.Clip(r.Notes), path+": took its columns by position, since the features have no names to match with its header")
	}
	return fault.Within(path, err)
}

// meaning is the features that a name stands for.
type meaning struct {
	features []int
	// isColumn is set for the levels of a categorical column.
	isColumn bool
}

// meanings takes names that are all known, and refuses two for the same thing.
func (x *featureIndex) meanings(names []string) ([]meaning, error) {
	meanings := make([]meaning, len(names))
	isFeatureNamed, isColumnNamed := make([]bool, len(x.names)), make([]bool, len(x.spans))
	for k, name := range names {
		places, isNamed := x.features.Find(name), isFeatureNamed
		meanings[k].features = places
		if places == nil {
			places, isNamed = x.columns.Find(name), isColumnNamed
			meanings[k] = meaning{x.levelsOf(places), true}
		}
		for _, place := range places {
			if isNamed[place] {
				return nil, fault.Invalidf("found %s twice, expected once and in one spelling", fault.Quote(name))
			}
			isNamed[place] = true
		}
	}
	return meanings, nil
}

func (x *featureIndex) levelsOf(columns []int) (features []int) {
	for _, c := range columns {
		for j := x.spans[c][0]; j < x.spans[c][1]; j++ {
			features = append(features, j)
		}
	}
	return features
}

// spreadColumns returns a with a column for each feature. A level's own name wins over its column's.
func (x *featureIndex) spreadColumns(a *engine.Matrix, names []string, account *memory.Account) (*engine.Matrix, error) {
	meanings, err := x.meanings(names)
	if err != nil {
		return nil, err
	}
	s, gained := a.Storage(), 0
	spread := matrix.Storage{Layout: matrix.CSR, Rows: s.Rows, Cols: len(x.names), Indptr: []int{0}}
	// ownRow has, for each feature, the last row that named it.
	ownRow := slices.Repeat([]int{-1}, len(x.names))
	// A row of a table names every column, and an object only its keys.
	named := make([]int32, len(names))
	for k := range named {
		named[k] = int32(k)
	}
	for i := range s.Rows {
		if s.Layout == matrix.CSR {
			named = s.Indices[s.Indptr[i]:s.Indptr[i+1]]
		}
		for _, k := range named {
			if m := meanings[k]; !m.isColumn {
				ownRow[m.features[0]] = i
			}
		}
		for _, k := range named {
			m, value := meanings[k], s.At(i, int(k))
			if value == 0 {
				continue
			}
			gained += max(len(m.features)-1, 0)
			for _, j := range m.features {
				if !m.isColumn || ownRow[j] != i {
					spread.Values, spread.Indices = append(spread.Values, value), append(spread.Indices, int32(j))
				}
			}
		}
		if gained > mostSpread {
			return nil, fault.TooLargef("its names stand for over %d more entries than it has; send a sparse matrix with a column for each feature", mostSpread)
		}
		spread.Indptr = append(spread.Indptr, len(spread.Values))
		// A list that grows is held twice for a moment.
		if err := account.Cover(2 * spread.Bytes()); err != nil {
			return nil, err
		}
	}
	return engine.Adopt(spread)
}
