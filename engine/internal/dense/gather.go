package dense

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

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
		for ; i+kernel.LineLength <= bottom; i += kernel.LineLength {
			kernel.GatherLines(g.a.Data[i*g.a.Cols:], g.a.Cols, which, dst, i)
		}
		for ; i < bottom; i++ {
			row := g.a.row(i)
			for c, j := range which {
				dst[c][i] = row[j]
			}
		}
	}
}

func (a Block) row(i int) []float64 { return a.Data[i*a.Cols:][:a.Cols] }
