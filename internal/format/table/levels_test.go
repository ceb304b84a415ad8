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
