package engine

// restated returns a valid problem in the form that the fits take. It shares
// whatever it does not change, and must be applied only once.
func (p *Problem) restated() Problem {
	q := *p
	if p.Quadratic != nil && p.Quadratic.Symmetrize == Mirror {
		q.Quadratic = new(*p.Quadratic)
		q.Quadratic.Q, q.Quadratic.Symmetrize = p.Quadratic.Q.mirrored(), Average
	}
	q.SampleWeights = p.exposedWeights()
	if p.Exposure != nil && p.family().Traits().ExposureWeighs {
		q.divideByExposure()
	}
	if p.family().Traits().Survival {
		q.B = mergeNearTies(q.B, q.SampleWeights)
	}
	return q
}

// restatedBytes is the size of the copies that restated makes.
func (p *Problem) restatedBytes(a, batch Shape) float64 {
	switch {
	case p.Quadratic != nil && p.Quadratic.Symmetrize == Mirror:
		return word * float64(a.Entries)
	case p.Exposure != nil || p.Events != nil:
		return word * float64(2*a.Rows+batch.Entries)
	}
	return 0
}
