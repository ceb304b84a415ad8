package table

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/format"
)

// announced is a body and its meter.
type announced struct {
	*strings.Reader
	length int64
}

func (announced) Decompressed(int) error  { return nil }
func (announced) Shaped(_, _ int64) error { return nil }
func (a announced) Unread() int64         { return max(a.length-a.Size()+int64(a.Len()), 0) }

// readAnnounced reads a dataset from a body that announces share times its length,
// and returns how much that allocated.
func readAnnounced(t *testing.T, text string, share float64, selection format.Selection) (*format.Dataset, uint64) {
	t.Helper()
	body := announced{strings.NewReader(text), int64(share * float64(len(text)))}
	limits := format.DefaultLimits().Metered(body)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	selector, err := ReadDataset(body, limits)
	if err != nil {
		t.Fatal(err)
	}
	data, err := selector(selection)
	if err != nil {
		t.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	return data, after.TotalAlloc - before.TotalAlloc
}

func TestAnAnnouncedLengthChangesOnlyTheMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	text, _ := randomTable(rand.New(rand.NewPCG(9, 10)), 10_000, 40, ",", "\n")
	for _, selection := range []format.Selection{{Target: "1"}, {Target: "40", Ignore: []string{"7"}}} {
		want, usual := readAnnounced(t, text, 0, selection)
		size := uint64(8 * len(want.A.Values))
		for share, most := range map[float64]uint64{0.5: usual + size, 1: usual - size/2, 3: usual + 3*size, 100: usual + size/2} {
			got, allocated := readAnnounced(t, text, share, selection)
			if !slices.Equal(got.A.Values, want.A.Values) || !slices.Equal(got.B, want.B) {
				t.Errorf("announcing %v of the length changed the values", share)
			}
			if kept := uint64(8 * cap(got.A.Values)); allocated > most || kept > size+size/7 {
				t.Errorf("announcing %v of the length allocated %d bytes and kept %d, for a matrix of %d", share, allocated, kept, size)
			}
		}
	}
}
