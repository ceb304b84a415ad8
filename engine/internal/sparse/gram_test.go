package sparse

import (
	"context"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// triangle returns outputs for rows from..to-1 of a lower triangle.
func triangle(from, to int) (dst [][]float64) {
	for i := from; i < to; i++ {
		dst = append(dst, output(i+1))
	}
	return dst
}

type gramFunc = func(vectors []Vector, length, from int, w []float64, dst [][]float64)

// gramMethods lists Gram, and each of its methods forced.
func gramMethods(o *Ops) map[string]gramFunc {
	force := func(method func()) gramFunc {
		return func(vectors []Vector, length, from int, w []float64, dst [][]float64) {
			o.beginGram(vectors, length, from, w, dst, 1e9)
			method()
		}
	}
	return map[string]gramFunc{"chosen": o.Gram, "lanes": force(o.gramByLanes), "rows": force(o.gramByRows)}
}

func gramOf(a Lines, w []float64) *mat.Dense {
	d := denseOf(a)
	var weighted, product mat.Dense
	weighted.Apply(func(_, row int, x float64) float64 {
		if w == nil {
			return x
		}
		return w[row] * x
	}, d)
	product.Mul(&weighted, d.T())
	return &product
}

func TestGramMatchesGonum(t *testing.T) {
	for _, s := range []shape{{1, 1, 1, 1, false}, {5, 3, 0, 0, false}, {53, 19, 0, 9, false}, {301, 211, 0, 4, true}, {9001, 61, 0, 14, true}} {
		a := flipped(s.matrix())
		for _, w := range [][]float64{nil, randomVector(1, a.Length)} {
			want := gramOf(a, w)
			t.Run(s.String(), func(t *testing.T) {
				eachSetup(t, func(t *testing.T, o *Ops) {
					for name, method := range gramMethods(o) {
						for _, from := range []int{0, a.Count * 2 / 3, a.Count - 1} {
							dst := triangle(from, a.Count)
							method(vectorsOf(a), a.Length, from, w, dst)
							for k, row := range dst {
								expect(t, fmt.Sprint(name, " from ", from), row, want.RawRowView(from + k)[:len(row)])
							}
						}
					}
				})
			})
		}
	}
}

func TestStoppedGramReturnsEarly(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	a := shape{40, 30, 5, 9, false}.matrix()
	for name, method := range gramMethods(newOps(ctx, t, 0)) {
		dst := triangle(0, a.Count)
		method(vectorsOf(a), a.Length, 0, nil, dst)
		if dst[a.Count-1][0] != guard {
			t.Errorf("%s ran to the end", name)
		}
	}
}

func TestGramSecondsFollowsTheWork(t *testing.T) {
	a := shape{200, 3000, 20, 60, false}.matrix()
	vectors := vectorsOf(a)
	entries := new(Ops).entriesOf(vectors)
	none, some, all := GramSeconds(entries, a.Length, 200), GramSeconds(entries, a.Length, 190), GramSeconds(entries, a.Length, 0)
	if none != 0 || some <= 0 || all <= some {
		t.Errorf("estimates for 0, 10 and 200 new vectors are %v, %v and %v", none, some, all)
	}
}
