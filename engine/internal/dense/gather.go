package dense

import "github.com/twometric/twometric/engine/internal/team"

const (
	// gatherColumns bounds the pages that are written at a time.
	gatherColumns = 256
	// gatherCost is the time to copy one scattered entry, in streamed multiply-adds.
	gatherCost = 8
)

type gather struct {
	a     Block
	which []int
	dst   [][]float64
	parts int
}

// GatherColumns copies column which[k] of a to dst[k]. It is fastest if which ascends.
func (o *Ops) GatherColumns(a Block, which []int, dst [][]float64) {
	o.gather = gather{a, which, dst, o.team.Parts(gatherCost * a.Rows * len(which))}
	o.run(o.gather.parts, (*Ops).gatherPart)
}

func (o *Ops) gatherPart(part int) {
	g := &o.gather
	top, bottom := team.Share(g.a.Rows, g.parts, part)
	for k := 0; k < len(g.which); k += gatherColumns {
		which, dst, i := g.which[k:min(k+gatherColumns, len(g.which))], g.dst[k:], top
		for ; i+8 <= bottom; i += 8 {
			g.a.gatherEightRows(i, which, dst)
		}
		for ; i < bottom; i++ {
			row := g.a.row(i)
			for c, j := range which {
				dst[c][i] = row[j]
			}
		}
	}
}

// gatherEightRows writes a cache line's worth of each column.
func (a Block) gatherEightRows(top int, which []int, dst [][]float64) {
	r0, r1, r2, r3 := a.row(top), a.row(top+1), a.row(top+2), a.row(top+3)
	r4, r5, r6, r7 := a.row(top+4), a.row(top+5), a.row(top+6), a.row(top+7)
	for c, j := range which {
		d := dst[c][top : top+8]
		d[0], d[1], d[2], d[3] = r0[j], r1[j], r2[j], r3[j]
		d[4], d[5], d[6], d[7] = r4[j], r5[j], r6[j], r7[j]
	}
}

func (a Block) row(i int) []float64 { return a.Data[i*a.Cols:][:a.Cols] }
