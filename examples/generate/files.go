package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/twometric/twometric/internal/format/npy/npytest"
)

// spectrumPeaks is the spectrum's A, as a compressed Matrix Market file.
func spectrumPeaks(random *rand.Rand) ([]byte, error) {
	a, _ := spectrum(random)
	var entries []byte
	count := 0
	for i, row := range a {
		for j, entry := range row {
			if entry != 0 {
				entries = fmt.Appendln(entries, i+1, j+1, entry)
				count++
			}
		}
	}
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, err := fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n%s", len(a), len(a[0]), count, entries)
	err = errors.Join(err, w.Close())
	return file.Bytes(), err
}

// spectrumSamples is the spectrum's b, as a NumPy file.
func spectrumSamples(random *rand.Rand) ([]byte, error) {
	_, b := spectrum(random)
	return []byte(npytest.File("<f8", "False", fmt.Sprintf("(%d,)", len(b)), b)), nil
}

// houses is a table of made-up prices, which depend on three of five features.
func houses(random *rand.Rand) ([]byte, error) {
	table := []byte("area,rooms,age,floor,door_number,price\n")
	for range 60 {
		area, age, floor, door := 40+random.IntN(120), random.IntN(80), random.IntN(8), 1+random.IntN(99)
		rooms := 1 + area/50 + random.IntN(3)
		price := float64(50+2*area+15*rooms-age) + 8*random.NormFloat64()
		table = fmt.Appendf(table, "%d,%d,%d,%d,%d,%.1f\n", area, rooms, age, floor, door, price)
	}
	return table, nil
}
