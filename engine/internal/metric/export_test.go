package metric

// NewSupernodal returns the sparse factorised metric on all coordinates, whatever
// it costs, or nil for a dense Hessian.
func NewSupernodal(s Setup, isReordered bool) Metric {
	c := newForecast(s)
	if c == nil {
		return nil
	}
	c.isBand = !isReordered && c.hasBand()
	if !c.prepare(Plan{Free: s.F.All}, 1, 1) {
		return nil
	}
	return c.metric
}
