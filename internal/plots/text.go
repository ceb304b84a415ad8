package plots

import (
	"fmt"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/twometric/twometric/internal/report"
)

const (
	textSize = 10
	// nameWidth is the most for a feature's name. nameRunes is more than fit in it.
	nameWidth, nameRunes = 150, 64
)

var exponentPadding = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

func lettering(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// featureName returns a label for x[j] that is one short line, and legal in XML.
func featureName(r report.Report, j int) string {
	if j >= len(r.FeatureNames) || strings.TrimSpace(r.FeatureNames[j]) == "" {
		return fmt.Sprintf("x[%d]", j)
	}
	var shown []rune
	for _, c := range r.FeatureNames[j] {
		if !unicode.IsGraphic(c) {
			c = unicode.ReplacementChar
		}
		if len(shown) == nameRunes || widthOf(string(shown)+string(c)) > nameWidth {
			return string(shown) + "…"
		}
		shown = append(shown, c)
	}
	return string(shown)
}

func widthOf(s string) vg.Length { return lettering(textSize).Width(s) }
