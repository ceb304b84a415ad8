// Generate writes the example requests and files into the folder above, from a fixed seed.
package main

//go:generate go run .

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// field is one line of a request. A list of them keeps its order, as a map would not.
type field struct {
	name  string
	value any
}

// examples gives each file's content.
var examples = map[string]func(*rand.Rand) ([]byte, error){
	"nnls.json":         nnls,
	"sparse-lasso.json": sparseLasso,
	"logistic.json":     logistic,
	"A.mtx.gz":          spectrumPeaks,
	"b.npy":             spectrumSamples,
	"houses.csv":        houses,
	"rentals.csv":       rentals,
	"new-rentals.csv":   newRentals,
	"leaves.csv":        leaves,
	"pumps.csv":         pumps,
}

func main() {
	for name, example := range examples {
		content, err := example(rand.New(rand.NewPCG(1, 1)))
		if err == nil {
			err = os.WriteFile(filepath.Join("..", name), content, 0o644)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

func request(fields []field) ([]byte, error) {
	lines := make([][]byte, len(fields))
	for i, f := range fields {
		value, err := json.Marshal(f.value)
		if err != nil {
			return nil, err
		}
		lines[i] = fmt.Appendf(nil, "  %q: %s", f.name, value)
	}
	return fmt.Appendf(nil, "{\n%s\n}\n", bytes.Join(lines, []byte(",\n"))), nil
}

// short keeps the files readable.
func short(v float64) float64 { return scalar.Round(v, 3) }

// spectrum is a noisy mixture b of two of the six overlapping peaks in a.
func spectrum(random *rand.Rand) (a [][]float64, b []float64) {
	amounts := []float64{0, 2, 0, 0, 1, 0}
	a, b = make([][]float64, 30), make([]float64, 30)
	for i := range a {
		for j := range amounts {
			distance := float64(i-2-5*j) / 4
			a[i] = append(a[i], short(math.Exp(-distance*distance/2)))
		}
		b[i] = short(floats.Dot(a[i], amounts) + 0.02*random.NormFloat64())
	}
	return a, b
}

func nnls(random *rand.Rand) ([]byte, error) {
	a, b := spectrum(random)
	return request([]field{{"lower", 0}, {"b", b}, {"A", a}})
}

// sparseLasso has more columns than rows, and three that matter.
func sparseLasso(random *rand.Rand) ([]byte, error) {
	const rows, cols, density = 40, 60, 0.2
	truth := map[int]float64{4: 3, 17: -2, 41: 1.5}
	var data []float64
	var indices []int
	indptr, b := []int{0}, make([]float64, rows)
	for i := range b {
		for j := range cols {
			if random.Float64() < density {
				entry := short(random.NormFloat64())
				data, indices = append(data, entry), append(indices, j)
				b[i] += entry * truth[j]
			}
		}
		indptr, b[i] = append(indptr, len(data)), short(b[i]+0.05*random.NormFloat64())
	}
	a := map[string]any{"format": "csr", "shape": []int{rows, cols}, "data": data, "indices": indices, "indptr": indptr}
	return request([]field{{"gamma_ratio", 0.05}, {"b", b}, {"A", a}})
}

// logistic has labels that depend on the first two of five features.
func logistic(random *rand.Rand) ([]byte, error) {
	truth := []float64{2, -2, 0, 0, 0}
	a, b := make([][]float64, 80), make([]int, 80)
	for i := range a {
		for range truth {
			a[i] = append(a[i], short(random.NormFloat64()))
		}
		if random.Float64() < 1/(1+math.Exp(-floats.Dot(a[i], truth)-0.5)) {
			b[i] = 1
		}
	}
	return request([]field{{"loss", "logistic"}, {"gamma", 4}, {"intercept", true}, {"lower", -1}, {"upper", 1}, {"b", b}, {"A", a}})
}
