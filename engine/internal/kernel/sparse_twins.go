package kernel

func sparseRow(start []int, index []int32, value []float64, list []Sparse, i int) ([]int32, []float64) {
	if start == nil {
		return list[i].Index, list[i].Value[:len(list[i].Index)]
	}
	from, to := start[i], start[i+1]
	return index[from:to], value[from:to]
}

func weightAt(w []float64, i int) float64 {
	if w == nil {
		return 1
	}
	return w[i]
}

func sparseDotsGo(start []int, index []int32, value []float64, list []Sparse, v, out []float64) {
	for i := range out {
		at, a := sparseRow(start, index, value, list, i)
		var even, odd float64
		for ; len(at) >= 2 && len(a) >= 2; at, a = at[2:], a[2:] {
			even += a[0] * v[at[0]]
			odd += a[1] * v[at[1]]
		}
		if len(at) > 0 {
			even += a[0] * v[at[0]]
		}
		out[i] = even + odd
	}
}

func sparseRowMomentsGo(start []int, index []int32, value []float64, list []Sparse, r, w, dot, sum, square []float64) {
	for i := range dot {
		at, a := sparseRow(start, index, value, list, i)
		var d, s, q float64
		for e, j := range at {
			weighted := weightAt(w, int(j)) * a[e]
			d, s, q = d+r[j]*a[e], s+weighted, q+weighted*a[e]
		}
		dot[i], sum[i], square[i] = d, s, q
	}
}

func sparseLaneDotsGo(start []int, index []int32, value []float64, list []Sparse, first int, v, out []float64) {
	for i := range len(out) / Lanes {
		at, a := sparseRow(start, index, value, list, i)
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for e, j := range at {
			x, lanes := a[e], (*[Lanes]float64)(v[(int(j)-first)*Lanes:])
			s0, s1, s2, s3 = s0+x*lanes[0], s1+x*lanes[1], s2+x*lanes[2], s3+x*lanes[3]
			s4, s5, s6, s7 = s4+x*lanes[4], s5+x*lanes[5], s6+x*lanes[6], s7+x*lanes[7]
		}
		*(*[Lanes]float64)(out[i*Lanes:]) = [Lanes]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

func addSparseCombinationGo(start []int, index []int32, value []float64, list []Sparse, v, out []float64) {
	for i, coefficient := range v {
		if coefficient == 0 {
			continue
		}
		at, a := sparseRow(start, index, value, list, i)
		for e, j := range at {
			out[j] += coefficient * a[e]
		}
	}
}

func addSparseColumnMomentsGo(start []int, index []int32, value []float64, list []Sparse, r, w, moments []float64) {
	for i, residual := range r {
		at, a := sparseRow(start, index, value, list, i)
		weight := weightAt(w, i)
		for e, j := range at {
			x, m := a[e], (*[MomentStride]float64)(moments[int(j)*MomentStride:])
			m[0] += residual * x
			m[1] += weight * x
			m[2] += weight * x * x
		}
	}
}
