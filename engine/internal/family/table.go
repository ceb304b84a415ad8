package family

// Parameters are the numbers that a request gives its loss.
type Parameters struct {
	// Each counts only where the Traits say so.
	Scale, Power, Level float64
	IsBreslow           bool
}

// table lists every family. The first is the default.
var table = []struct {
	name string
	make func(Parameters) Loss
}{
	{"squares", func(Parameters) Loss { return Squares{} }},
	{"logistic", func(Parameters) Loss { return Logistic{} }},
	{"poisson", func(Parameters) Loss { return Poisson{} }},
	{"huber", func(p Parameters) Loss { return Huber{p.Scale} }},
	{"cauchy", func(p Parameters) Loss { return Cauchy{p.Scale} }},
	{"binomial", func(Parameters) Loss { return Binomial{} }},
	{"tweedie", func(p Parameters) Loss { return Tweedie{p.Power} }},
	{"squared_hinge", func(Parameters) Loss { return SquaredHinge{} }},
	{"quantile", func(p Parameters) Loss { return Quantile{p.Level} }},
	{"multinomial", func(Parameters) Loss { return Multinomial{} }},
	{"cox", func(p Parameters) Loss { return Cox{p.IsBreslow} }},
}

// Named returns the family of that name, the default for "", or nil if there is none.
func Named(name string, p Parameters) Loss {
	for _, row := range table {
		if row.name == name || name == "" {
			return row.make(p)
		}
	}
	return nil
}

// Names lists the families whose traits pass the test.
func Names(test func(Traits) bool) (names []string) {
	for _, row := range table {
		if test(row.make(Parameters{}).Traits()) {
			names = append(names, row.name)
		}
	}
	return names
}
