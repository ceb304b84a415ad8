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
	return shortened(r.FeatureNames[j], nameWidth)
}

// shortened returns printable text that is about that wide at most.
func shortened(name string, width vg.Length) string {
	var shown []rune
	for _, c := range name {
		if !unicode.IsGraphic(c) {
			c = unicode.ReplacementChar
		}
		if len(shown) == nameRunes || widthOf(string(shown)+string(c)) > width && c != '…' {
			return string(shown) + "…"
		}
		shown = append(shown, c)
	}
	return string(shown)
}

// wrapped breaks each text into lines of that width.
func wrapped(texts []string, width vg.Length) (lines []string) {
	for _, text := range texts {
		for k, word := range strings.Fields(text) {
			if last := len(lines) - 1; k > 0 && widthOf(lines[last]+" "+word) <= width {
				lines[last] += " " + word
			} else {
				lines = append(lines, word)
			}
		}
	}
	return lines
}

func widthOf(s string) vg.Length { return lettering(textSize).Width(s) }
