// Package cholesky factorises sparse symmetric matrices that are positive definite or quasi-definite.
// A quasi-definite matrix has a positive definite block and a negative definite one, and so has
// a factor in any order, with no pivoting (Vanderbei, "Symmetric quasidefinite matrices").
//
// The work has three stages, each dearer than the last, so that a caller can stop
// once it knows that the rest would not pay. An [Analysis] counts the factor that
// an order of elimination gives, [MinimumDegree] looks for a better order, and a
// [Factor] computes the numbers. A narrow band needs none of that: see [Envelope].
// A [Simplicial] factor is for very short columns, and a [Precise] one has twice the digits.
//
// A matrix is given as its diagonal and its graph: the lines of all its other
// entries, from both triangles. Rows keep the caller's numbers, except where a
// comment speaks of places in the order of elimination.
package cholesky

// none stands for a row, a place or a supernode where there is none.
const none = -1

// stopInterval is how many rows or supernodes pass between two looks at the team's context.
const stopInterval = 64
