package team

// listWork is the cost of a simple loop's turn for one coordinate of a list, in streamed multiply-adds.
const listWork = 6

// Split calls do for each part of a list, on several threads if it is long. do gets the same arguments each
// time. They are no closure, since that would be allocated even for a short list.
func Split[A any](t *Team, list []int, arguments A, do func(arguments A, part []int)) {
	parts := t.Parts(listWork * len(list))
	if parts == 1 {
		do(arguments, list)
		return
	}
	shared := arguments
	t.Run(parts, func(part int) {
		from, to := Share(len(list), parts, part)
		do(shared, list[from:to])
	})
}

// Merge is Split for a function with a result, which it merges over the parts in their order.
func Merge[A any](t *Team, list []int, arguments A, do func(arguments A, part []int) float64, merge func(a, b float64) float64) float64 {
	parts := t.Parts(listWork * len(list))
	if parts == 1 {
		return do(arguments, list)
	}
	shared, results := arguments, make([]float64, parts)
	t.Run(parts, func(part int) {
		from, to := Share(len(list), parts, part)
		results[part] = do(shared, list[from:to])
	})
	for _, result := range results[1:] {
		results[0] = merge(results[0], result)
	}
	return results[0]
}

// Sum is a merge.
func Sum(a, b float64) float64 { return a + b }
