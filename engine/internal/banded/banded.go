// Package banded solves linear equations, definite or not, whose matrix is a narrow
// band with a border: a few last rows and columns that are full.
package banded

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// Shape is the size of the band, its half-width, and the size of the border.
type Shape struct{ Size, Half, Border int }

// Bytes is the memory of a Matrix.
func (s Shape) Bytes() float64 { return float64(s.Size) * float64(8*(5*s.Half+2+3*s.Border)+4) }

// Matrix keeps its entries beside their factors, so a few can be changed for the next.
type Matrix struct {
	// The factors of corner are those of its Schur complement.
	band, corner lu
	// right and below are the border's columns and rows, and solved is the band's inverse times right.
	right, below, solved [][]float64
	cornerEntries        []float64
}

// New returns a matrix of zeros.
func New(t *team.Team, s Shape) *Matrix {
	a := &Matrix{band: newLU(t, s.Size, s.Half), corner: newLU(t, s.Border, s.Border), cornerEntries: make([]float64, s.Border*s.Border)}
	for range s.Border {
		a.right = append(a.right, team.Make[float64](t, s.Size))
		a.below = append(a.below, team.Make[float64](t, s.Size))
		a.solved = append(a.solved, team.Take[float64](t, s.Size))
	}
	return a
}

// Set sets an entry of the band or the border.
func (a *Matrix) Set(i, j int, value float64) {
	switch n := a.band.size; {
	case i < n && j < n:
		a.band.set(i, j, value)
	case i < n:
		a.right[j-n][i] = value
	case j < n:
		a.below[i-n][j] = value
	default:
		a.cornerEntries[(i-n)*a.corner.size+j-n] = value
	}
}

// Factorise returns false if the band or the whole is singular, or the team is stopped.
func (a *Matrix) Factorise() bool {
	if !a.band.factorise() {
		return false
	}
	for j, column := range a.solved {
		copy(column, a.right[j])
		a.band.solve(column)
		for i, row := range a.below {
			a.corner.set(i, j, a.cornerEntries[i*a.corner.size+j]-kernel.Dot(row, column))
		}
	}
	return a.corner.factorise()
}

// Solve replaces b by the solution.
func (a *Matrix) Solve(b []float64) {
	head, tail := b[:a.band.size], b[a.band.size:]
	a.band.solve(head)
	for i, row := range a.below {
		tail[i] -= kernel.Dot(row, head)
	}
	a.corner.solve(tail)
	for j, column := range a.solved {
		kernel.Axpy(-tail[j], column, head)
	}
}
