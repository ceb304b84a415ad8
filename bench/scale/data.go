package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/twometric/twometric/engine"
)

const (
	rowEntries = 50
	// commonWords flattens the head of Zipf's law: word j has frequency 1/(j + commonWords).
	commonWords = 20
	// plantedShare of the true coefficients are not 0.
	plantedShare = 0.1
	labelNoise   = 0.1
	correlation  = 0.6
)

// planted returns the true coefficients.
func planted(random *rand.Rand, columns int) []float64 {
	truth := make([]float64, columns)
	for j := range truth {
		if random.Float64() < plantedShare {
			truth[j] = random.NormFloat64()
		}
	}
	return truth
}

// measurements returns dense Gaussian rows whose neighbouring entries are
// correlated, and labels from the logistic model.
func measurements(rows int) (*engine.Matrix, []float64, error) {
	random := rand.New(rand.NewPCG(1, 2))
	truth := planted(random, denseColumns)
	data, labels := make([]float64, rows*denseColumns), make([]float64, rows)
	for i := range rows {
		var value, score float64
		for j, weight := range truth {
			value = correlation*value + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
			data[i*denseColumns+j] = value
			score += value * weight
		}
		labels[i] = math.Copysign(1, 1/(1+math.Exp(-score))-random.Float64())
	}
	a, err := engine.NewDense(rows, denseColumns, data)
	return a, labels, err
}

// documents returns unit CSR rows over a Zipf vocabulary, and their labels.
func documents(rows, columns int) (*engine.Matrix, []float64, error) {
	random := rand.New(rand.NewPCG(1, 2))
	truth := planted(random, columns)
	data, indices := make([]float64, rows*rowEntries), make([]int32, rows*rowEntries)
	indptr, labels := make([]int, rows+1), make([]float64, rows)
	for i := range rows {
		indptr[i+1] = indptr[i] + rowEntries
		words, values := indices[indptr[i]:indptr[i+1]], data[indptr[i]:indptr[i+1]]
		drawWords(random, columns, words)
		var squares, score float64
		for k, j := range words {
			values[k] = math.Log(2 + float64(j))
			squares += values[k] * values[k]
		}
		for k, j := range words {
			values[k] /= math.Sqrt(squares)
			score += values[k] * truth[j]
		}
		labels[i] = math.Copysign(1, score+labelNoise*random.NormFloat64())
	}
	a, err := engine.NewCSR(rows, columns, data, indices, indptr)
	return a, labels, err
}

// drawWords fills words with distinct ascending indices below size. A repeat
// gives way to its neighbour.
func drawWords(random *rand.Rand, size int, words []int32) {
	span := math.Log1p(float64(size-len(words)) / commonWords)
	for k := range words {
		words[k] = int32(commonWords * math.Expm1(span*random.Float64()))
	}
	slices.Sort(words)
	for k := 1; k < len(words); k++ {
		words[k] = max(words[k], words[k-1]+1)
	}
}
