package kernel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var depths = []int{1, 2, 3, 8, 17, 301}

// fillRows fills rows with new vectors, and returns them from offset on as a matrix.
func (f fixture) fillRows(rows [][]float64, offset, depth int) *mat.Dense {
	a := mat.NewDense(len(rows), depth, nil)
	for i := range rows {
		rows[i] = f.vector(offset + depth)
		a.SetRow(i, rows[i][offset:])
	}
	return a
}

func TestPackAndUnpackMatchGonum(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for offset, depth := range depths {
			var rows [PanelRows][]float64
			var want mat.Dense
			panel, w := f.vector(depth*PanelRows), f.vector(depth)
			want.Mul(mat.NewDiagDense(depth, w), f.fillRows(rows[:], offset, depth).T())
			Pack(panel, &rows, offset, w)
			f.expect("Pack", panel, want.RawMatrix().Data)

			f.fillRows(rows[:], 0, depth)
			Unpack(&rows, panel, depth)
			for i, row := range rows {
				f.expect("Unpack", row, mat.Col(nil, i, &want))
			}
		}
	})
}

func TestTileProductsMatchGonum(t *testing.T) {
	eachVariant(t, func(f fixture) {
		for offset, depth := range depths {
			var rows [TileColumns][]float64
			var want mat.Dense
			tile, panel, other := f.vector(tileSize), f.vector(depth*PanelRows), f.vector(depth*PanelRows)
			want.Mul(f.fillRows(rows[:], offset, depth), transposed(panel))
			want.Add(transposed(tile), &want)
			for height := 1; height < PanelRows; height++ {
				partial := slices.Clone(tile)
				AddProducts(partial, panel, &rows, offset, depth, height)
				for j := range TileColumns {
					f.expect("first rows", partial[j*PanelRows:], want.RawRowView(j)[:height])
				}
			}
			AddProducts(tile, panel, &rows, offset, depth, PanelRows)
			f.expect("AddProducts", tile, want.RawMatrix().Data)

			for _, top := range []int{0, TileColumns} {
				want.Mul(transposed(other).Slice(0, depth, top, top+TileColumns).T(), transposed(panel))
				want.Sub(transposed(tile), &want)
				SubtractProducts(tile, panel, other[top:], depth)
				f.expect("SubtractProducts", tile, want.RawMatrix().Data)
			}
		}
	})
}

func TestDivideUndoesAProduct(t *testing.T) {
	eachVariant(t, func(f fixture) {
		want, tile, triangle, inverse := f.vector(tileSize), f.vector(tileSize), f.vector(tileSize), f.vector(TileColumns)
		l := mat.NewTriDense(TileColumns, mat.Lower, nil)
		l.Copy(transposed(triangle).T())
		for i := range inverse {
			inverse[i] += 2
			l.SetTri(i, i, 1/inverse[i])
		}
		transposed(tile).Mul(l, transposed(want))
		Divide(tile, triangle, inverse)
		f.expect("Divide", tile, want)
	})
}

func TestReflectorsKeepInnerProductsAndEmptyTheirRows(t *testing.T) {
	innerProducts := func(panel, spill []float64) []float64 {
		var products mat.Dense
		both := transposed(slices.Concat(panel, spill))
		products.Mul(both.T(), both)
		return products.RawMatrix().Data
	}
	eachVariant(t, func(f fixture) {
		for rank := 1; rank <= MaxRank; rank *= 2 {
			size := ReflectorSize(rank)
			panel, spill, reflectors := f.vector(PanelRows*PanelRows), f.vector(rank*PanelRows), f.vector(PanelRows*size)
			for j := range PanelRows {
				clear(panel[j*PanelRows:][:j])
				panel[j*PanelRows+j] += 2
			}
			want, panelAtOnce, spillAtOnce := innerProducts(panel, spill), slices.Clone(panel), slices.Clone(spill)
			for j := range PanelRows {
				column := panel[j*PanelRows:]
				diagonal := MakeReflector(reflectors[j*size:], column[j], spill, j, rank)
				Reflect(column, spill, reflectors[j*size:], rank, 1)
				f.expect("diagonal", column[j:], []float64{diagonal})
			}
			f.expect("spill", spill, make([]float64, len(spill)))
			f.expect("inner products", innerProducts(panel, spill), want)
			Reflect(panelAtOnce, spillAtOnce, reflectors, rank, PanelRows)
			f.expect("all at once", slices.Concat(panelAtOnce, spillAtOnce), slices.Concat(panel, spill))
		}
	})
}
