package sparse

// A deal hands a matrix's entries out to piles by their index. Each part deals a
// range of lines into places of its own, so every pile is in the order of the lines.
type deal struct {
	a      Lines
	parts  int
	pileOf []int32 // for each index; negative leaves its entries out
	piles  Lines

	// Only for Transpose:
	first   []int32 // each pile's first index, then the number of indices
	start   []int   // the result's offsets
	lowBits int
}

func (d *deal) share(part int) (top, bottom int) { return load(d.a.offsets()).share(d.parts, part) }

func (o *Ops) beginDeal(a Lines) *deal {
	d := &o.deal
	d.a, d.parts = a, o.partsWithCopies(load(a.offsets()).cost(), a.Length)
	return d
}

// CrossCounts returns the number of entries at each index.
func (o *Ops) CrossCounts(a Lines) []int32 {
	d := o.beginDeal(a)
	o.run(d.parts, (*Ops).countPart)
	total := make([]int32, a.Length)
	for part := range d.parts {
		for j, n := range o.scratch[part].counts {
			total[j] += n
		}
	}
	return total
}

func (o *Ops) countPart(part int) {
	d := &o.deal
	counts, start := zeroed(o.scratch[part].counts, d.a.Length), d.a.offsets()
	top, bottom := d.share(part)
	for _, j := range d.a.Index[start[top]:start[bottom]] {
		counts[j]++
	}
	o.scratch[part].counts = counts
}

// runDeal fills piles that begin at start, by calling dealPart with each part's cursors set.
func (o *Ops) runDeal(start []int, dealPart func(o *Ops, part int)) {
	d := &o.deal
	count := len(start) - 1
	d.piles = Lines{count, d.a.Count, start, make([]int32, start[count]), make([]float64, start[count])}
	o.reserve(d.parts)
	o.run(d.parts-1, (*Ops).countPart)
	for part := range d.parts {
		cursors := append(o.scratch[part].cursors[:0], start[:count]...)
		o.scratch[part].cursors = cursors
		if part == 0 {
			continue
		}
		previous := &o.scratch[part-1]
		copy(cursors, previous.cursors)
		for j, pile := range d.pileOf {
			if pile >= 0 {
				cursors[pile] += int(previous.counts[j])
			}
		}
	}
	o.run(d.parts, dealPart)
}

// Extract returns the vectors that cross the lines at the indices in which, in
// that order and in fresh memory. The counts are a's CrossCounts.
func (o *Ops) Extract(a Lines, counts []int32, which []int) []Vector {
	vectors := make([]Vector, len(which))
	if len(which) == 0 {
		return vectors
	}
	d := o.beginDeal(a)
	d.pileOf = resize(d.pileOf, a.Length)
	for j := range d.pileOf {
		d.pileOf[j] = -1
	}
	start := append(o.offsets[:0], 0)
	for _, j := range which {
		if pile := len(start) - 1; d.pileOf[j] < 0 {
			d.pileOf[j] = int32(pile)
			start = append(start, start[pile]+int(counts[j]))
		}
	}
	o.offsets = start
	o.runDeal(start, (*Ops).extractPart)
	for k, j := range which {
		vectors[k] = d.piles.Line(int(d.pileOf[j]))
	}
	d.piles = Lines{}
	return vectors
}

// extractPart finds a batch's wanted entries without branching, since no
// predictor can guess them, and then moves those.
func (o *Ops) extractPart(part int) {
	const batch = 1024
	d := &o.deal
	start, pileOf, cursors := d.a.offsets(), d.pileOf, o.scratch[part].cursors
	lines, values := d.piles.Index, d.piles.Value
	line, bottom := d.share(part)
	var hits [batch]int32
	for from, end := start[line], start[bottom]; from < end; from += batch {
		to := min(from+batch, end)
		index, value := d.a.Index[from:to], d.a.Value[from:to]
		found := 0
		for e, j := range index {
			hits[found%batch] = int32(e)
			found += int(uint32(^pileOf[j]) >> 31)
		}
		for _, e := range hits[:found] {
			for start[line+1] <= from+int(e) {
				line++
			}
			cursor := &cursors[pileOf[index[e]]]
			lines[*cursor], values[*cursor] = int32(line), value[e]
			*cursor++
		}
	}
}
