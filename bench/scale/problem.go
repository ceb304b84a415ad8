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
)

// documents returns a square logistic problem with unit rows over a Zipf
// vocabulary, and the bytes of its CSR matrix.
func documents(size int, gamma float64) (problem engine.Problem, bytes int, err error) {
	random := rand.New(rand.NewPCG(1, 2))
	truth := make([]float64, size)
	for j := range truth {
		if random.Float64() < plantedShare {
			truth[j] = random.NormFloat64()
		}
	}
	data, indices := make([]float64, size*rowEntries), make([]int32, size*rowEntries)
	indptr, labels := make([]int, size+1), make([]float64, size)
	for i := range size {
		indptr[i+1] = indptr[i] + rowEntries
		words, values := indices[indptr[i]:indptr[i+1]], data[indptr[i]:indptr[i+1]]
		drawWords(random, size, words)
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
	a, err := engine.NewCSR(size, size, data, indices, indptr)
	return engine.Problem{A: a, B: labels, Loss: engine.Logistic, Gamma: gamma}, 8*len(data) + 4*len(indices) + 8*len(indptr), err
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
