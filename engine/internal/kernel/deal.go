package kernel

// MaskBits is how many indices one of Mark's masks covers.
const MaskBits = 64

// Mark sets bit e of the masks, counting from the lowest of the first, if
// pileOf[index[e]] is not negative, and clears it otherwise. It trusts the indices.
func Mark(masks []uint64, index, pileOf []int32) {
	whole := len(index) / MaskBits
	need(masks, (len(index)+MaskBits-1)/MaskBits)
	mark(masks[:whole], index, pileOf)
	if rest := index[whole*MaskBits:]; len(rest) > 0 {
		masks[whole] = maskOf(rest, pileOf)
	}
}

func markGo(masks []uint64, index, pileOf []int32) {
	for k := range masks {
		masks[k] = maskOf(index[k*MaskBits:][:MaskBits], pileOf)
	}
}

func maskOf(index, pileOf []int32) (mask uint64) {
	for e, j := range index {
		mask |= uint64(uint32(^pileOf[j])>>31) << (e % MaskBits)
	}
	return mask
}

// Deal copies each entry of row to place cursors[pileOf[j]] of piles, j being its
// index, and advances that cursor. The copy's index is high | j&low. It trusts the
// indices, pile numbers and cursors.
func Deal(row Sparse, high, low int32, pileOf []int32, cursors []int, piles Sparse) {
	need(row.Value, len(row.Index))
	deal(row.Index, row.Value, high, low, pileOf, cursors, piles.Index, piles.Value)
}

func dealGo(index []int32, value []float64, high, low int32, pileOf []int32, cursors []int, tags []int32, values []float64) {
	for e, j := range index {
		cursor := &cursors[pileOf[j]]
		at := *cursor
		*cursor = at + 1
		tags[at], values[at] = high|j&low, value[e]
	}
}
