package family

// Parameters are the numbers that a request gives its loss.
type Parameters struct {
	// Scale counts only where Traits.Scaled says so.
	Scale float64
}

// table lists every family. The first is the default.
var table = []struct {
	name string
	make func(Parameters) Family
}{
	{"squares", func(Parameters) Family { return Squares{} }},
	{"logistic", func(Parameters) Family { return Logistic{} }},
	{"poisson", func(Parameters) Family { return Poisson{} }},
	{"huber", func(p Parameters) Family { return Huber(p) }},
	{"cauchy", func(p Parameters) Family { return Cauchy(p) }},
}

// Named returns the family of that name, the default for "", or nil if there is none.
func Named(name string, p Parameters) Family {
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
