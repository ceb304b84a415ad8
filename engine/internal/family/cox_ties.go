package family

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A tieTerm is weight·log(the others' risk + share·the tied events').
type tieTerm struct{ weight, share float64 }

const (
	// exactTerms of a tie are listed one by one, since the logarithm's pole may be next to them.
	exactTerms = 128
	// gaussNodes sum a run of terms that is no longer than its distance from the pole, to the last digit.
	gaussNodes = 10
)

// appendTieTerms lists Efron's terms, with the shares 1/count, 2/count, … 1, for events of
// that total weight. Gauss's rule stands for long runs, so a million ties take 260 terms.
func appendTieTerms(terms []tieTerm, count, weight float64) []tieTerm {
	for done := 0.0; done < count; {
		run := min(done, count-done)
		if done < exactTerms || run <= 2*gaussNodes {
			done = max(done+1, math.Nextafter(done, count))
			terms = append(terms, tieTerm{weight / count, done / count})
			continue
		}
		for _, node := range discreteGauss(run) {
			terms = append(terms, tieTerm{weight * (run / count) * node.weight, (done + (run+1)/2 + run*node.share) / count})
		}
		done += run
	}
	return terms
}

// discreteGauss is Gauss's rule for the mean over n points that are 1/n apart and centred on 0,
// from the recurrence of Gram's polynomials (Golub and Welsch, 1969).
func discreteGauss(n float64) (nodes [gaussNodes]tieTerm) {
	jacobi := mat.NewSymDense(gaussNodes, nil)
	for i := 1; i < gaussNodes; i++ {
		k := float64(i)
		jacobi.SetSym(i-1, i, k/2*math.Sqrt((1-(k/n)*(k/n))/(4*k*k-1)))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(jacobi, true) // It cannot fail on so small and tame a matrix.
	eigen.VectorsTo(&vectors)
	for i, at := range eigen.RawValues() {
		nodes[i] = tieTerm{vectors.At(0, i) * vectors.At(0, i), at}
	}
	return nodes
}
