package cholesky

import (
	"unsafe"

	"github.com/twometric/twometric/engine/internal/sparse"
	"github.com/twometric/twometric/engine/internal/team"
)

// A supernode is consecutive columns of the factor that share their rows, the
// first of which are its own. Its numbers are in the kernels' panels, each as
// wide as it is; those above the diagonal are arbitrary.
type supernode struct {
	first, width, height int32
	parent               int32
	// Where it starts in the factor's arrays.
	rows, values, updates int
}

// An update says that a supernode's rows, from one on, begin with some of
// another's own.
type update struct{ source, from int32 }

// RowBytes is the memory of an Analysis and a Factor for each row, beside Bytes:
// a supernode, three vectors, and a dozen lists of places.
const RowBytes = float64(unsafe.Sizeof(supernode{})) + 3*8 + 12*4

// Bytes is the memory that the factor's entries will have taken, now and before,
// if it is prepared for its analysis as that stands.
func (f *Factor) Bytes() float64 {
	growth := func(have, need int) float64 {
		if need <= have {
			return 0
		}
		return float64(max(need, 2*have))
	}
	a := f.analysis
	return f.bytes + 8*growth(cap(f.values), a.values) + (4+8)*growth(cap(f.rows), a.rows)
}

// Prepare lays the factor out for the graph that its analysis is of.
func (f *Factor) Prepare(graph sparse.Lines) {
	t, a := f.team, f.analysis
	n, count := len(a.order), len(a.first)-1
	f.Forget()
	f.bytes = f.Bytes()
	f.values, f.rows, f.updates = team.Regrow(t, f.values, a.values), team.Regrow(t, f.rows, a.rows), team.Regrow(t, f.updates, a.rows)[:0]
	f.signed, f.signs = f.values, f.signs[:0]
	f.inverse, f.work, f.owner = team.Regrow(t, f.inverse, n), team.Regrow(t, f.work, n), team.Regrow(t, f.owner, n)
	f.nodes = team.Regrow(t, f.nodes, count+1)
	rows, values := 0, 0
	for s, first := range a.first[:count] {
		end := a.first[s+1]
		width := end - first
		f.nodes[s] = supernode{first: first, width: width, height: width, parent: none, rows: rows, values: values}
		for j := first; j < end; j++ {
			f.owner[j], f.rows[rows+int(j-first)] = int32(s), j
		}
		height := int(width + a.count[end-1] - 1)
		rows, values = rows+height, values+storedValues(int(width), height)
	}
	f.nodes[count] = supernode{rows: rows, values: values}
	f.listRows(&graph)
}

// listRows climbs from each entry of each row to the diagonal, and gives the row
// to the supernodes on the way. So their rows ascend, and the updates come in the
// order of their targets.
func (f *Factor) listRows(graph *sparse.Lines) {
	a, nodes, rows := f.analysis, f.nodes, f.rows
	for s := range int32(len(nodes) - 1) {
		target := &nodes[s]
		target.updates = len(f.updates)
		for i := target.first; i < target.first+target.width; i++ {
			for _, other := range neighbours(graph, a.order[i]) {
				for d := f.owner[a.place[other]]; d < s; d = nodes[d].parent {
					source := &nodes[d]
					end := source.rows + int(source.height)
					if rows[end-1] == i {
						break
					}
					if rows[end-1] < target.first {
						f.updates = append(f.updates, update{d, source.height})
					}
					if source.parent == none {
						source.parent = s
					}
					rows[end] = i
					source.height++
				}
			}
		}
	}
	nodes[len(nodes)-1].updates = len(f.updates)
}

func (f *Factor) rowsOf(s *supernode) []int32 { return f.rows[s.rows:][:s.height] }

func (f *Factor) valuesOf(s *supernode) []float64 {
	return f.values[s.values:][:storedValues(int(s.width), int(s.height))]
}

func (f *Factor) signedOf(s *supernode) []float64 {
	return f.signed[s.values:][:storedValues(int(s.width), int(s.height))]
}

// offset is where a supernode of that width has row i of its first column.
func offset(i, width int) int { return i&^(panelRows-1)*width + i&(panelRows-1) }
