package workbook

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/twometric/twometric/internal/format/grid"
)

// Built-in number formats, from section 18.8.30 of ECMA-376.
const (
	generalFormat = 0
	slashedDate   = 22
)

var (
	builtInDates = [][2]int{{14, 22}, {27, 36}, {45, 45}, {47, 47}, {50, 58}, {71, 78}, {80, 81}}
	// elapsed matches a duration's format, whose cells stay numbers of days.
	elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// decoration matches literal text, colours, locales and fractions of a second.
	decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|s[.,]0+`)
)

// keepOnlyDateFormats makes every date show with slashes, and every other number
// plainly. It reports whether any style is a date's.
func keepOnlyDateFormats(file *excelize.File) (hasDates bool) {
	styles := file.Styles
	if styles == nil || styles.CellXfs == nil {
		return false
	}
	isDate := map[int]bool{}
	for _, span := range builtInDates {
		for id := span[0]; id <= span[1]; id++ {
			isDate[id] = true
		}
	}
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			isDate[custom.NumFmtID] = isDateFormat(custom.FormatCode)
		}
		styles.NumFmts = nil
	}
	for k, style := range styles.CellXfs.Xf {
		id := generalFormat
		if style.NumFmtID != nil && isDate[*style.NumFmtID] {
			id, hasDates = slashedDate, true
		}
		styles.CellXfs.Xf[k].NumFmtID = &id
	}
	return hasDates
}

func isDateFormat(code string) bool {
	code = strings.ToLower(code)
	bare := decoration.ReplaceAllString(code, "")
	return !elapsed.MatchString(code) && strings.ContainsAny(bare, "ymdhs") && !strings.ContainsAny(bare, "0#?")
}

// date returns a cell that is shown as a date or a time.
func (w *workbook) date(value string) string {
	days, err := strconv.ParseFloat(value, 64)
	if err != nil {
		// A few programs store the ISO text itself.
		return grid.Text(value)
	}
	t, err := excelize.ExcelDateToTime(days, w.is1904)
	switch {
	case err != nil:
		return value
	case days < 1:
		return string(grid.AppendClock(nil, t.Round(time.Second)))
	}
	return string(grid.AppendTime(nil, t.Round(time.Second)))
}
