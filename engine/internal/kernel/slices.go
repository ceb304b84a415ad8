package kernel

// SliceLanes is how many runs of entries a slice holds side by side.
const SliceLanes = 8

// Slices are sparse lines in the sliced ELLPACK form (Kreutzer and others, "A unified sparse matrix data
// format"). Each lane of a slice is a run of one line's entries, and all its lanes are equally long. So a
// product runs in vectors, and meets one unpredictable branch for each slice and not for each line.
//
// The methods check their arguments against Lines and Length, but trust the rest.
type Slices struct {
	// Depth is the number of entries, from 1 up, in the lanes of each slice.
	Depth []uint16
	// Line is that of each lane. nil stands for 0, 1, 2, …
	Line []int32
	// Index and Value have the first entry of each lane of a slice, then the second, and so on.
	// A nil Value stands for ones.
	Index []uint16
	Value []float64
	// Every line is below Lines, and every index below Length.
	Lines, Length int
}

// A Power is what the values of Slices are raised to in a product.
type Power = int

// The powers.
const (
	ones Power = iota
	Plain
	Squared
)

func (a *Slices) power(asked Power) Power {
	if a.Value == nil {
		return ones
	}
	return asked
}

// AddDots adds line k · v to out[k].
func (a *Slices) AddDots(power Power, v, out []float64) {
	need(v, a.Length)
	need(out, a.Lines)
	addSliceDots(a.Depth, a.Line, a.Index, a.Value, a.power(power), v, out)
}

// AddCombination adds Σ v[k]·line k to out.
func (a *Slices) AddCombination(power Power, v, out []float64) {
	need(v, a.Lines)
	need(out, a.Length)
	addSliceCombination(a.Depth, a.Line, a.Index, a.Value, a.power(power), v, out)
}

func lineOfLane(line []int32, lane int) int {
	if line == nil {
		return lane
	}
	return int(line[lane])
}

// raised returns the values of the step that begins at entry e, in spare if they are not stored so.
func raised(value []float64, e int, power Power, spare *[SliceLanes]float64) *[SliceLanes]float64 {
	switch power {
	case Plain:
		return (*[SliceLanes]float64)(value[e:])
	case Squared:
		for lane, a := range value[e:][:SliceLanes] {
			spare[lane] = a * a
		}
	}
	return spare
}

func addSliceDotsGo(depth []uint16, line []int32, index []uint16, value []float64, power Power, v, out []float64) {
	e, spare := 0, [SliceLanes]float64{1, 1, 1, 1, 1, 1, 1, 1}
	for slice, steps := range depth {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for end := e + int(steps)*SliceLanes; e < end; e += SliceLanes {
			at, a := (*[SliceLanes]uint16)(index[e:]), raised(value, e, power, &spare)
			s0, s1, s2, s3 = s0+a[0]*v[at[0]], s1+a[1]*v[at[1]], s2+a[2]*v[at[2]], s3+a[3]*v[at[3]]
			s4, s5, s6, s7 = s4+a[4]*v[at[4]], s5+a[5]*v[at[5]], s6+a[6]*v[at[6]], s7+a[7]*v[at[7]]
		}
		for lane, sum := range [SliceLanes]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
			out[lineOfLane(line, slice*SliceLanes+lane)] += sum
		}
	}
}

func addSliceCombinationGo(depth []uint16, line []int32, index []uint16, value []float64, power Power, v, out []float64) {
	e, spare := 0, [SliceLanes]float64{1, 1, 1, 1, 1, 1, 1, 1}
	for slice, steps := range depth {
		var c [SliceLanes]float64
		for lane := range c {
			c[lane] = v[lineOfLane(line, slice*SliceLanes+lane)]
		}
		for end := e + int(steps)*SliceLanes; e < end; e += SliceLanes {
			at, a := (*[SliceLanes]uint16)(index[e:]), raised(value, e, power, &spare)
			out[at[0]] += c[0] * a[0]
			out[at[1]] += c[1] * a[1]
			out[at[2]] += c[2] * a[2]
			out[at[3]] += c[3] * a[3]
			out[at[4]] += c[4] * a[4]
			out[at[5]] += c[5] * a[5]
			out[at[6]] += c[6] * a[6]
			out[at[7]] += c[7] * a[7]
		}
	}
}
