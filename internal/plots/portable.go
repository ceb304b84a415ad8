package plots

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Neither can match within a label, whose quotes and brackets are escaped.
var (
	styleAttribute = regexp.MustCompile(`style="[^"]*"`)
	labelEnd       = regexp.MustCompile(`font-size="(\d+)px"[^>]*>([^<]*)`)
)

// portable makes gonum's SVG look the same under any policy and with any fonts.
func portable(svg []byte) []byte {
	return labelEnd.ReplaceAllFunc(styleAttribute.ReplaceAllFunc(svg, asAttributes), withLength)
}

// withLength holds a label to the width that it was laid out with.
func withLength(label []byte) []byte {
	parts := labelEnd.FindSubmatch(label)
	size, _ := strconv.Atoi(string(parts[1])) // It matched as digits.
	width := lettering(vg.Length(size)).Width(html.UnescapeString(string(parts[2])))
	return fmt.Appendf(nil, `textLength="%.1f" lengthAdjust="spacingAndGlyphs" %s`, width, label)
}

// asAttributes turns a style into presentation attributes, which need no
// 'unsafe-inline'. It adds similar fonts for viewers that lack ours.
func asAttributes(style []byte) (attributes []byte) {
	for declaration := range strings.SplitSeq(string(style[len(`style="`):len(style)-1]), ";") {
		name, value, found := strings.Cut(declaration, ":")
		if name == "font-family" {
			value += ",Arial,Helvetica,sans-serif"
		}
		if found && value != "normal" {
			attributes = fmt.Appendf(attributes, `%s="%s" `, name, value)
		}
	}
	return attributes
}
