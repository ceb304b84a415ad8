package mtx

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/formattest"
)

const (
	start     = "%%MatrixMarket matrix "
	general   = start + "coordinate real general\n"
	symmetric = start + "coordinate real symmetric\n"
)

var reader = formattest.Reader(Read)

func TestEveryKindOfHeader(t *testing.T) {
	for file, want := range map[string][][]float64{
		general + "2 2 3\n1 2 .5\n2 1 1D1\n1 2 +2.":                                   {{0, 2.5}, {10, 0}},
		"\n%matrixmarket  MATRIX Coordinate Integer General\r%c\r\r 1\t2 1 \r1 2 7\r": {{0, 7}},
		general + "1 1 0\n":                                      {{0}},
		symmetric + "2 2 2\n1 1 1\n1 2 3\n":                      {{1, 3}, {3, 0}},
		start + "coordinate pattern symmetric\n2 2 1\n2 1\n":     {{0, 1}, {1, 0}},
		start + "coordinate real skew-symmetric\n2 2 1\n2 1 4\n": {{0, -4}, {4, 0}},
		start + "array real general\n2 2\n1\n2\n3\n4\n":          {{1, 3}, {2, 4}},
		start + "array real symmetric\n2 2\n1\n2\n3\n":           {{1, 2}, {2, 3}},
		start + "array real skew-symmetric\n3 3\n1\n2\n3\n":      {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}},
	} {
		if note := reader.Want(t, file, want); (note != "") != strings.Contains(file, "1D1") {
			t.Errorf("%q has the note %q, want one only where entries may repeat", file, note)
		}
	}
}

func TestSkewSymmetricDiagonalIsKeptWithANote(t *testing.T) {
	note := reader.Want(t, start+"coordinate real skew-symmetric\n2 2 2\n2 1 4\n2 2 5\n", [][]float64{{0, -4}, {4, 5}})
	if !strings.Contains(note, "diagonal") {
		t.Errorf("got the note %q", note)
	}
}

func TestShuffledEntriesKeepTheirPlacesAndBits(t *testing.T) {
	const n = 150
	random := rand.New(rand.NewPCG(1, 2))
	want := make([][]float64, n)
	for i := range want {
		want[i] = make([]float64, n)
	}
	file := fmt.Appendf(nil, "%s%d %d %d\r\n", general, n, n, n*n)
	for _, k := range random.Perm(n * n) {
		want[k/n][k%n] = random.NormFloat64()
		file = fmt.Appendf(file, "%d %d %v\r\n", k/n+1, k%n+1, want[k/n][k%n])
	}
	reader.Want(t, string(file), want)
}

var refusals = formattest.Refusals{
	fault.Unreadable: {
		general + "2 2 2\n1 1 1\n":                    "after 1 entries, expected the 2",
		general + "2 2 1\n1 1 1\n2 2 1\n":             "line 4, column 1: found more entries than the 1",
		general + "2 2 1\r\n1 0 1\r\n":                "line 3, column 3: found \"0\", expected a column from 1 to 2",
		general + "2 2 1\n1 1 1,5\n":                  "line 3, column 5: found \"1,5\"",
		general + "2 2 1\n1 1 1e999\n":                "expected a number",
		general + "2 2 1\n1 1\n":                      "found the end of the line",
		general + "2 2\n":                             "the number of entries",
		start + "array real general\n2 2\n1 2\n3 4\n": "expected the end of the line",
		start + "array pattern general\n":             "pattern in array layout",
		start + "array real\n":                        "general or symmetric",
	},
	fault.Invalid: {
		start + "coordinate Complex general\n": "complex",
		symmetric + "2 2 2\n2 1 1\n1 2 1\n":    "line 4, column 1: found entries on both sides",
		symmetric + "2 3 0\n":                  "expected a square",
	},
	fault.TooLarge: {
		start + "array real general\n20 20\n":                  "400 entries",
		general + "1 1000000000000 1\n":                        "1000000000000 columns",
		general + "1 1 99999999999999999999\n":                 "beyond every limit",
		symmetric + "2 2 51\n" + strings.Repeat("2 1 1\n", 51): "limit of 100 entries",
	},
}

func TestRefusalsNameTheCause(t *testing.T) { reader.Refuses(t, refusals) }

func FuzzRead(f *testing.F) {
	reader.Fuzz(f, refusals, symmetric+"2 2 2\n1 1 1\n2 1 3\n", start+"array real skew-symmetric\n2 2\n1\n")
}
