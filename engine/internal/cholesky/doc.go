// Package cholesky factorises sparse symmetric positive definite matrices.
//
// The work has three stages, each dearer than the last, so that a caller can stop
// once it knows that the rest would not pay. An [Analysis] counts the factor that
// an order of elimination gives, [MinimumDegree] looks for a better order, and a
// [Factor] computes the numbers. A narrow band needs none of that: see [Envelope].
//
// A matrix is given as its diagonal and its graph: the lines of all its other
// entries, from both triangles. Rows keep the caller's numbers, except where a
// comment speaks of places in the order of elimination.
package cholesky

import "github.com/twometric/twometric/engine/internal/team"

// none stands for a row, a place or a supernode where there is none.
const none = -1

// stopInterval is how many rows or supernodes pass between two looks at the team's context.
const stopInterval = 64

// regrow returns n arbitrary elements, in x's memory if they fit. A team frees
// nothing before its end, so a buffer that is outgrown is at least doubled.
func regrow[T any](t *team.Team, x []T, n int) []T {
	if n > cap(x) {
		x = team.Take[T](t, max(n, 2*cap(x)))
	}
	return x[:n]
}

// filled is regrow with every element set to value.
func filled[T any](t *team.Team, x []T, n int, value T) []T {
	x = regrow(t, x, n)
	for i := range x {
		x[i] = value
	}
	return x
}
