package kernel

// LineLength is how many float64s fill a cache line.
const LineLength = 8

// GatherLines copies column which[c] of the first LineLength rows of data, each
// stride long, to dst[c][offset:]. It prefetches the next such rows.
func GatherLines(data []float64, stride int, which []int, dst [][]float64, offset int) {
	need(data, LineLength*stride)
	for c, j := range which {
		_, _ = data[:stride][j], dst[c][offset:][LineLength-1]
	}
	gatherLines(data, stride, which, dst, offset)
}

func gatherLinesGo(data []float64, stride int, which []int, dst [][]float64, offset int) {
	for c, j := range which {
		line := dst[c][offset:][:LineLength]
		for i := range line {
			line[i] = data[i*stride+j]
		}
	}
}
