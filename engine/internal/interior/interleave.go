package interior

import (
	"github.com/twometric/twometric/engine/internal/banded"
	"github.com/twometric/twometric/engine/internal/constraint"
	"github.com/twometric/twometric/engine/internal/sparse"
)

// The largest half-width and border that are taken for a band.
const widestBand, widestBorder = 48, 8

// span returns the middle of a row, and whether it is too long for a band.
func span(row sparse.Vector) (middle int32, isLong bool) {
	if len(row.Index) == 0 {
		return 0, false
	}
	first, last := row.Index[0], row.Index[len(row.Index)-1]
	return first + (last-first)/2, last-first > widestBand
}

// IsChain reports whether there are many rows, and few are too long for a band.
func IsChain(rows *constraint.System) bool {
	// Fewer are not so ill-conditioned, and a batch shares their factor.
	const leastRows = 200
	long := 0
	for i := 0; i < rows.Count() && long <= widestBorder; i++ {
		if _, isLong := span(rows.Terms(i)); isLong {
			long++
		}
	}
	return rows.Count() >= leastRows && long <= widestBorder
}

// interleave gives the variables and then the rows their places in a band: each row after the
// variable in its middle. Long rows, and variables that the Hessian joins to many, are the border.
func interleave(rows *constraint.System, hessian sparse.Lines) (place []int32, shape banded.Shape) {
	n := rows.Variables
	// This is a counting sort, and place holds the keys at first. That of the border is n.
	place = make([]int32, n+rows.Count())
	starts := make([]int32, n+2)
	for k := range place {
		key, isLong := int32(k), false
		if k < n {
			isLong = len(hessian.Line(k).Index) > 2*widestBand
		} else {
			key, isLong = span(rows.Terms(k - n))
		}
		if isLong {
			key = int32(n)
		}
		place[k] = key
		starts[key+1]++
	}
	for key := range n {
		starts[key+1] += starts[key]
	}
	shape.Size, shape.Border = int(starts[n]), len(place)-int(starts[n])
	for k, key := range place {
		place[k] = starts[key]
		starts[key]++
	}
	widen := func(from int, line sparse.Vector) {
		for _, to := range line.Index {
			if a, b := int(place[from]), int(place[to]); max(a, b) < shape.Size {
				shape.Half = max(shape.Half, a-b, b-a)
			}
		}
	}
	for j := range n {
		widen(j, hessian.Line(j))
	}
	for i := range rows.Count() {
		widen(n+i, rows.Terms(i))
	}
	return place, shape
}
