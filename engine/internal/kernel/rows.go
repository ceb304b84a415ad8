package kernel

// Rows is a view of equally long rows: a strided block or a list of slices.
// Its bounds are checked when it is made.
type Rows struct {
	data   []float64
	stride int
	list   [][]float64 // if not empty, it replaces data and stride

	offset, count, length int
	ahead                 int
}

// Block views data as count contiguous rows of the given length.
func Block(data []float64, count, length int) Rows {
	if count < 0 || length < 0 {
		panic("kernel: negative dimension")
	}
	need(data, count*length)
	return Rows{data: data, stride: length, count: count, length: length}
}

// List views the first length elements of each slice as a row.
func List(list [][]float64, length int) Rows {
	for _, row := range list {
		need(row, length)
	}
	return Rows{list: list, count: len(list), length: length}
}

// Shape returns the number of rows and their length.
func (a *Rows) Shape() (count, length int) { return a.count, a.length }

// Slice views rows top to bottom-1 and columns left to right-1.
func (a *Rows) Slice(top, bottom, left, right int) Rows {
	if top < 0 || bottom < top || a.count < bottom || left < 0 || right < left || a.length < right {
		panic("kernel: slice is out of range")
	}
	part := Rows{stride: a.stride, offset: a.offset + left, count: bottom - top, length: right - left}
	if len(a.list) > 0 {
		part.list = a.list[top:bottom]
	} else {
		part.data = a.data[top*a.stride:]
	}
	return part
}

// Contiguous reports whether each row lies right after the one before.
func (a *Rows) Contiguous() bool { return len(a.list) == 0 && a.stride == a.length }

// Prefetch makes AddCombination and AddColumnMoments, as they read each entry,
// start to load the one so many places further on in memory. That need not exist.
func (a *Rows) Prefetch(ahead int) { a.ahead = ahead }

// AddDots adds a·v to out.
func (a *Rows) AddDots(v, out []float64) {
	need(v, a.length)
	need(out, a.count)
	addDots(a.data, a.stride, a.list, a.offset, a.count, a.length, a.ahead, v, out)
}

// AddCombination adds aᵀ·v to out. It walks down narrow strips of columns, so
// long rows are best given a few at a time.
func (a *Rows) AddCombination(v, out []float64) {
	need(v, a.count)
	need(out, a.length)
	addCombination(a.data, a.stride, a.list, a.offset, a.count, a.length, a.ahead, v, out)
}

// AddRowMoments adds each row's Σ r·a to dot, Σ w·a to sum and Σ w·a² to square.
func (a *Rows) AddRowMoments(r, w, dot, sum, square []float64) {
	needMoments(r, w, a.length, dot, sum, square, a.count)
	addRowMoments(a.data, a.stride, a.list, a.offset, a.count, a.length, a.ahead, r, w, dot, sum, square)
}

// AddColumnMoments is AddRowMoments for each column. It walks as AddCombination does.
func (a *Rows) AddColumnMoments(r, w, dot, sum, square []float64) {
	needMoments(r, w, a.count, dot, sum, square, a.length)
	addColumnMoments(a.data, a.stride, a.list, a.offset, a.count, a.length, a.ahead, r, w, dot, sum, square)
}

func needMoments(r, w []float64, terms int, dot, sum, square []float64, results int) {
	need(r, terms)
	need(w, terms)
	need(dot, results)
	need(sum, results)
	need(square, results)
}

func (a *Rows) row(i int) []float64 {
	if len(a.list) > 0 {
		return a.list[i][a.offset:][:a.length]
	}
	return a.data[i*a.stride+a.offset:][:a.length]
}

func addDotsGo(data []float64, stride int, list [][]float64, offset, count, length, ahead int, v, out []float64) {
	a, i := Rows{data, stride, list, offset, count, length, ahead}, 0
	v = v[:length]
	for ; i+4 <= count; i += 4 {
		s0, s1, s2, s3 := fourDots(a.row(i), a.row(i+1), a.row(i+2), a.row(i+3), v)
		out[i], out[i+1], out[i+2], out[i+3] = out[i]+s0, out[i+1]+s1, out[i+2]+s2, out[i+3]+s3
	}
	for ; i < count; i++ {
		out[i] += dotGo(a.row(i), v)
	}
}

func fourDots(a0, a1, a2, a3, v []float64) (s0, s1, s2, s3 float64) {
	a0, a1, a2, a3 = a0[:len(v)], a1[:len(v)], a2[:len(v)], a3[:len(v)]
	for j, x := range v {
		s0, s1, s2, s3 = s0+a0[j]*x, s1+a1[j]*x, s2+a2[j]*x, s3+a3[j]*x
	}
	return s0, s1, s2, s3
}

func addCombinationGo(data []float64, stride int, list [][]float64, offset, count, length, ahead int, v, out []float64) {
	a, i := Rows{data, stride, list, offset, count, length, ahead}, 0
	out = out[:length]
	for ; i+4 <= count; i += 4 {
		a0, a1, a2, a3 := a.row(i)[:length], a.row(i + 1)[:length], a.row(i + 2)[:length], a.row(i + 3)[:length]
		v0, v1, v2, v3 := v[i], v[i+1], v[i+2], v[i+3]
		for j := range out {
			out[j] += v0*a0[j] + v1*a1[j] + v2*a2[j] + v3*a3[j]
		}
	}
	for ; i < count; i++ {
		axpyGo(v[i], a.row(i), out)
	}
}

func addRowMomentsGo(data []float64, stride int, list [][]float64, offset, count, length, ahead int, r, w, dot, sum, square []float64) {
	a := Rows{data, stride, list, offset, count, length, ahead}
	r, w = r[:length], w[:length]
	for i := range count {
		var d, s, q float64
		for j, x := range a.row(i)[:length] {
			weighted := w[j] * x
			d, s, q = d+r[j]*x, s+weighted, q+weighted*x
		}
		dot[i], sum[i], square[i] = dot[i]+d, sum[i]+s, square[i]+q
	}
}

func addColumnMomentsGo(data []float64, stride int, list [][]float64, offset, count, length, ahead int, r, w, dot, sum, square []float64) {
	a := Rows{data, stride, list, offset, count, length, ahead}
	dot, sum, square = dot[:length], sum[:length], square[:length]
	for i := range count {
		ri, wi := r[i], w[i]
		for j, x := range a.row(i)[:length] {
			weighted := wi * x
			dot[j] += ri * x
			sum[j] += weighted
			square[j] += weighted * x
		}
	}
}
