package cholesky

import "testing"

// BenchmarkStages reports each stage's estimate beside its time.
func BenchmarkStages(b *testing.B) {
	for _, c := range []struct {
		name      string
		matrix    Matrix
		isNatural bool
	}{
		{"square", grid(300, 300), false}, {"cube", grid(30, 30, 30), false},
		{"band2", band(100000, 2), true}, {"band6", band(100000, 6), true}, {"band50", band(20000, 50), true},
	} {
		crew, m := join(b.Context(), b, 1), c.matrix
		order := natural(m.Graph.Count)
		if !c.isNatural {
			order = ordered(b, crew, m)
		}
		f, v := prepared(crew, m, order), make([]float64, len(order))
		stage := func(name string, seconds float64, do func()) {
			b.Run(c.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					do()
				}
				b.ReportMetric(1e9*seconds, "estimated-ns")
			})
		}
		rows, entries := float64(len(order)), float64(len(m.Graph.Index))
		stage("order", OrderSeconds(rows, entries), func() { MinimumDegree(crew, m.Graph, 1e9) })
		stage("analyse", AnalyseSeconds(rows, entries), func() {
			f.analysis.Analyse(m.Graph, order)
			f.Prepare(m.Graph)
		})
		stage("factorise", f.analysis.FactorSeconds, func() {
			f.Forget()
			f.Factorise(m)
		})
		stage("solve", f.analysis.SolveSeconds, func() { f.Solve(v) })
	}
}
