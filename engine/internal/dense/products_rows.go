package dense

import (
	"github.com/twometric/twometric/engine/internal/kernel"
	"github.com/twometric/twometric/engine/internal/team"
)

// RowNormalProduct sets image = diag(w)(a·v + image) and then out = aᵀ·image,
// reading each block of rows once from memory. A nil w stands for ones.
func (o *Ops) RowNormalProduct(a Block, w, v, image, out []float64) {
	parts, stride := o.team.Parts(a.Rows*a.Cols), kernel.RoundUp(a.Cols, kernel.LineLength)
	sums := o.borrow(parts * stride)
	defer sums.release()
	clear(sums.data)
	view, height := a.view(), combination.rowsPerCall(a.Cols)
	o.team.Run(parts, func(part int) {
		for top, bottom := team.Share(a.Rows, parts, part); top < bottom; top += height {
			end := min(top+height, bottom)
			block := view.Slice(top, end, 0, a.Cols)
			block.AddDots(v, image[top:])
			if w != nil {
				kernel.Mul(image[top:], image[top:end], w[top:])
			}
			block.Prefetch((end - top) * a.Cols)
			block.AddCombination(image[top:], sums.data[part*stride:])
		}
	})
	copy(out[:a.Cols], sums.data)
	for part := 1; part < parts; part++ {
		kernel.Axpy(1, sums.data[part*stride:][:a.Cols], out)
	}
}
