// Package dense holds threaded dense products and an updatable Cholesky factor.
//
// Nothing allocates once its buffers have grown. Outputs must not overlap
// inputs. Rounding depends on the kernel variant and on the number of threads.
package dense

import "github.com/twometric/twometric/engine/internal/team"

// Ops runs dense operations on a team, for one goroutine at a time.
type Ops struct {
	team  *team.Team
	ones  []float64
	spare shelf

	// The arguments of the running operation are kept here, and its parts are
	// run through do, because a closure for each call would be allocated.
	pass      pass
	gather    gather
	symmetric symmetric
	gram      gram
	body      func(o *Ops, part int)
	do        func(part int)
}

// NewOps returns operations that run on t.
func NewOps(t *team.Team) *Ops {
	o := &Ops{team: t}
	o.do = func(part int) { o.body(o, part) }
	return o
}

// Block is a contiguous row-major matrix. A column-major one is passed as its transpose.
type Block struct {
	Data       []float64
	Rows, Cols int
}

func (o *Ops) run(parts int, body func(o *Ops, part int)) {
	o.body = body
	o.team.Run(parts, o.do)
}

// weights returns w, or n ones if w is nil.
func (o *Ops) weights(w []float64, n int) []float64 {
	if w != nil {
		return w[:n]
	}
	if len(o.ones) < n {
		o.ones = team.Take[float64](o.team, max(n, 2*len(o.ones)))
		for i := range o.ones {
			o.ones[i] = 1
		}
	}
	return o.ones[:n]
}
