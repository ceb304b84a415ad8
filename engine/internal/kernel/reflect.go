package kernel

import "math"

// MaxRank is the most columns that a spill may have. A spill is a panel whose
// columns are being merged into a triangular factor by Householder reflections.
// Their number, its rank, is a power of two.
const MaxRank = 8

// ReflectorSize is the number of coefficients in one reflector.
func ReflectorSize(rank int) int { return 2*rank + 1 }

// MakeReflector writes the reflector that moves one row of the spill into the
// positive diagonal entry of that row, and returns the entry's new value.
func MakeReflector(reflector []float64, diagonal float64, spill []float64, row, rank int) float64 {
	square := diagonal * diagonal
	for q := range rank {
		square += spill[q*PanelRows+row] * spill[q*PanelRows+row]
	}
	norm := math.Sqrt(square)
	gather, scatter := 1/norm, 1/(norm+diagonal)
	reflector[0] = 1 + diagonal/norm
	for q := range rank {
		x := spill[q*PanelRows+row]
		reflector[1+q], reflector[1+rank+q] = x*gather, x*scatter
	}
	return norm
}

// Reflect applies count reflectors in turn, the kth to column k of panel and
// the spill. It keeps all inner products between the rows of [panel spill].
func Reflect(panel, spill, reflectors []float64, rank, count int) {
	if rank < 1 || rank > MaxRank || rank&(rank-1) != 0 {
		panic("kernel: unsupported rank")
	}
	need(panel, count*PanelRows)
	need(spill, rank*PanelRows)
	need(reflectors, count*ReflectorSize(rank))
	applyReflectors(panel, spill, reflectors, rank, count)
}

func applyReflectorsGo(panel, spill, reflectors []float64, rank, count int) {
	for k := range count {
		reflector := reflectors[k*ReflectorSize(rank):]
		gather, scatter := reflector[1:][:rank], reflector[1+rank:][:rank]
		for i := 0; i < PanelRows; i += 4 {
			l := panel[k*PanelRows+i:][:4]
			t0, t1, t2, t3 := reflector[0]*l[0], reflector[0]*l[1], reflector[0]*l[2], reflector[0]*l[3]
			for q, g := range gather {
				w := spill[q*PanelRows+i:][:4]
				t0, t1, t2, t3 = t0+g*w[0], t1+g*w[1], t2+g*w[2], t3+g*w[3]
			}
			l[0], l[1], l[2], l[3] = t0-l[0], t1-l[1], t2-l[2], t3-l[3]
			for q, s := range scatter {
				w := spill[q*PanelRows+i:][:4]
				w[0], w[1], w[2], w[3] = w[0]-s*t0, w[1]-s*t1, w[2]-s*t2, w[3]-s*t3
			}
		}
	}
}
