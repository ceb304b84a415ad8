package workbook

import (
	"errors"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/archive"
)

func TestCellsAsText(t *testing.T) {
	f, day := excelize.NewFile(), time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC)
	percent, err := f.NewStyle(&excelize.Style{NumFmt: 9})
	err = errors.Join(err, f.SetCellValue("Sheet1", "A1", "Title"), f.MergeCell("Sheet1", "A1", "C1"),
		f.SetSheetRow("Sheet1", "A3", &[]any{0.125, day, day.Add(time.Hour), true, "#DIV/0!", "a\tb"}),
		f.SetCellStyle("Sheet1", "A3", "A3", percent))
	file, written := f.WriteToBuffer()
	book, held := archive.Read(file, format.DefaultLimits())
	sheet, read := readSheet(book, "", format.DefaultLimits())
	if err := errors.Join(err, written, held, read); err != nil {
		t.Fatal(err)
	}
	var got string
	err = sheet.Lines(func(line []byte) bool { got += string(line) + "\n"; return true })
	if want := "Title\t\t\t\t\t\n\t\t\t\t\t\n0.125\t2024-02-29\t2024-02-29T01:00:00\ttrue\t\t\"a\tb\"\n"; err != nil || got != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestDateFormats(t *testing.T) {
	for code, want := range map[string]bool{
		"YYYY-MM-DD": true, `[$-409]d\-mmm;@`: true, "h:mm:ss.000": true,
		"General": false, `0.0 "days"`: false, "#,##0 USD": false, "[h]:mm": false, "[Red]0%": false,
	} {
		if isDateFormat(code) != want {
			t.Errorf("%q: want %v", code, want)
		}
	}
}
