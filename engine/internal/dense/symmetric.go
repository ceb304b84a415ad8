package dense

import (
	"math"

	"github.com/twometric/twometric/engine/internal/kernel"
)

// symmetric is the state of a SymmetricProduct call.
type symmetric struct {
	triangle [][]float64
	v, sums  []float64 // sums has each part's in turn
	parts    int
}

// SymmetricProduct sets out = S·v, for the S that has that lower triangle. It reads each entry once from memory.
func (o *Ops) SymmetricProduct(triangle [][]float64, v, out []float64) {
	n := len(triangle)
	parts, stride := o.team.Parts(n*n), kernel.RoundUp(n, kernel.LineLength)
	sums := o.borrow(parts * stride)
	defer sums.release()
	o.symmetric = symmetric{triangle, v, sums.data, parts}
	o.run(parts, (*Ops).symmetricPart)
	copy(out[:n], sums.data)
	for part := 1; part < parts; part++ {
		kernel.Axpy(1, sums.data[part*stride:][:n], out)
	}
}

// symmetricPart takes rows that hold an equal share of the entries.
func (o *Ops) symmetricPart(part int) {
	s := &o.symmetric
	n, stride := len(s.triangle), len(s.sums)/s.parts
	boundary := func(k int) int { return int(math.Round(float64(n) * math.Sqrt(float64(k)/float64(s.parts)))) }
	v, out := s.v, s.sums[part*stride:][:stride]
	clear(out)
	for top, bottom := boundary(part), boundary(part+1); top < bottom; top += fewestRows {
		rows := s.triangle[top:min(top+fewestRows, bottom)]
		left := kernel.List(rows, top)
		left.AddDots(v, out[top:])
		left.AddCombination(v[top:], out)
		for k, row := range rows {
			i := top + k
			sum := row[i] * v[i]
			for j := top; j < i; j++ {
				sum, out[j] = sum+row[j]*v[j], out[j]+row[j]*v[i]
			}
			out[i] += sum
		}
	}
}
