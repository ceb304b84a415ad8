package smooth

import (
	"github.com/twometric/twometric/engine/internal/design"
	"github.com/twometric/twometric/engine/internal/scratch"
	"github.com/twometric/twometric/engine/internal/team"
)

// symmetricColumns is a selection of Q's columns. Where that is most of a sparse Q,
// a combination of them is taken as dot products, which are faster and need no list.
type symmetricColumns struct {
	team    *team.Team
	q       *design.Matrix
	columns *design.Columns
	// most is the selection if it is that large, or else nil. It must not change meanwhile.
	most          []int
	spread, image []float64
}

func (t *quadratic) newColumns() *symmetricColumns {
	return &symmetricColumns{team: t.team, q: t.q, columns: t.q.NewColumns()}
}

func (c *symmetricColumns) Select(which []int) {
	c.most = which
	if !c.q.IsSparse() || 2*len(which) <= c.q.Cols {
		c.most = nil
		c.columns.Select(which)
	}
}

func (c *symmetricColumns) Combine(v, out []float64) {
	if c.most == nil {
		c.columns.Combine(v, out)
		return
	}
	if c.spread == nil {
		c.spread = team.Take[float64](c.team, c.q.Cols)
	}
	clear(c.spread)
	scratch.Unpack(c.spread, v, c.most)
	c.q.MulTrans(c.spread, out)
}

func (c *symmetricColumns) Image(v []float64) []float64 {
	if c.image == nil {
		c.image = team.Take[float64](c.team, c.q.Cols)
	}
	c.Combine(v, c.image)
	return c.image
}
