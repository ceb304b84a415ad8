package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/format"
)

// withCategories returns a table, and each row's level of its large factor.
func withCategories(rows int) (text string, shops []string) {
	random := rand.New(rand.NewPCG(11, 12))
	lines := []byte("x,shop,region,y\n")
	for i := range rows {
		shops = append(shops, fmt.Sprint("s", random.IntN(rows/20)))
		lines = fmt.Appendf(lines, "%.4f,%s,r%d,%.4f\n", random.NormFloat64(), shops[i], random.IntN(8), random.NormFloat64())
	}
	return string(lines), shops
}

func selectFrom(t testing.TB, text string) *format.Dataset {
	selector, err := ReadDataset(strings.NewReader(text), format.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	d, err := selector(format.Selection{Target: "y"})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestALargeFactorStoresOneEntryARow(t *testing.T) {
	text, shops := withCategories(60_000)
	a := selectFrom(t, text).A
	if a.Layout != format.CSC || len(a.Values) != 3*len(shops) {
		t.Fatalf("got layout %d with %d entries", a.Layout, len(a.Values))
	}
	for j, name := range a.Names {
		for _, row := range a.Indices[a.Indptr[j]:a.Indptr[j+1]] {
			if strings.HasPrefix(name, "shop") && name != "shop="+shops[row] {
				t.Fatalf("row %d of %s is in %s", row, shops[row], name)
			}
		}
	}
}

func TestAnExportKeepsItsPointsAndRows(t *testing.T) {
	selector, err := Export{Origin: "a test", HasHeader: true}.ReadDataset(strings.NewReader("1\t2\n1.234\t0,5\n\t\n3\t4\n"), format.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	d, err := selector(format.Selection{Target: "2", Missing: format.DropMissing})
	if err != nil || fmt.Sprint(d.A.Values, d.B, d.Kept) != "[1.234 3] [0.5 4] [0 2]" || !strings.Contains(d.Notes[0], "from a test") {
		t.Errorf("got %+v, %v", d, err)
	}
}

func BenchmarkCategories(b *testing.B) {
	text, _ := withCategories(200_000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		selectFrom(b, text)
	}
}
