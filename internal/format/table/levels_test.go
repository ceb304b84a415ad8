package table

import (
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/format"
)

func TestLevelsThatLookAlikeGetAWarning(t *testing.T) {
	for other, want := range map[string]bool{"CAFÉ": true, "cafe\u0301": true, "café.": true, "ｃａｆé": true, "cafe": false} {
		selector, err := ReadDataset(strings.NewReader("x,shop,y\n1,café,1\n2,café,3\n4,"+other+",2\n7,café,5\n"), format.DefaultLimits())
		if err != nil {
			t.Fatal(err)
		}
		dataset, err := selector(format.Selection{Target: "y"})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(dataset.Warnings, " "); strings.Contains(got, "two levels") != want {
			t.Errorf("%q: warnings %q", other, got)
		}
	}
}

func TestALevelIsNoCaptionUnlessItReadsLikeOne(t *testing.T) {
	for last, rows := range map[string]int{"XL,25": 5, "Mean,25": 4, "\nXL,25": 4} {
		selector, err := ReadDataset(strings.NewReader("size,y\n8,10\n10,30\n12,20\n14,40\n"+last), format.DefaultLimits())
		if err != nil {
			t.Fatal(err)
		}
		dataset, err := selector(format.Selection{Target: "y", Categorical: []string{"size"}})
		if err != nil {
			t.Fatal(err)
		}
		if len(dataset.B) != rows || !strings.Contains(strings.Join(dataset.Warnings, " "), "totals") {
			t.Errorf("%q: %d rows, and the warnings %q", last, len(dataset.B), dataset.Warnings)
		}
	}
}
