package workbook

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/grid"
)

// errorCells are what a formula that fails leaves behind.
var errorCells = []string{
	"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!",
	"#FIELD!", "#BLOCKED!", "#BUSY!", "#CONNECT!", "#UNKNOWN!", "#GETTING_DATA", "#ERROR!",
}

// rows returns a sheet with every cell in its place, so that a message's line and
// column are the sheet's.
func (w *workbook) rows(sheet string) (*grid.Ragged, error) {
	rows := grid.NewRagged(what, w.room, w.limits)
	if err := w.fill(rows, sheet); err != nil {
		return nil, fault.Reading("the sheet "+fault.Quote(sheet), err)
	}
	return rows, nil
}

// fill may read the sheet twice in step. Stored values have every digit, but only
// as they are shown can dates and booleans be told from numbers.
func (w *workbook) fill(rows *grid.Ragged, sheet string) error {
	stored, err := w.Rows(sheet)
	if err != nil {
		return err
	}
	shown, err := w.Rows(sheet)
	if err != nil {
		return err
	}
	var seen int64
	for index := 0; stored.Next(); index++ {
		values, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		looks := values
		if w.hasDisguises && shown.Next() {
			if looks, err = shown.Columns(); err != nil {
				return err
			}
		}
		// Empty formulas far to the right add no row, but take time.
		if seen += int64(len(values)); seen > w.room {
			return grid.TooLarge(what, w.room)
		}
		if cells := w.cells(values, looks); len(cells) > 0 {
			if err := rows.Add(index, cells); err != nil {
				return err
			}
		}
	}
	return stored.Error()
}

// cells turns a row's values into cells in place, without any empty ones at its end.
func (w *workbook) cells(values, looks []string) []string {
	width, isEmpty := 0, true
	for j, value := range values {
		if value == "" {
			continue
		}
		look := value
		if j < len(looks) {
			look = looks[j]
		}
		values[j], width = w.cell(value, look), j+1
		isEmpty = isEmpty && values[j] == ""
	}
	if isEmpty && width > 0 {
		values[width-1] = grid.Missing
	}
	return values[:width]
}

func (w *workbook) cell(value, look string) string {
	// Excel writes 0.1 with 17 digits. Shorter text may be a code, such as 1.10.
	const longNumber = 17
	switch {
	case value[0] == '#' && slices.Contains(errorCells, value):
		return ""
	case look == "TRUE" || look == "FALSE":
		return strings.ToLower(look)
	case look != value && strings.Contains(look, "/"):
		return w.date(value)
	case len(value) >= longNumber && strings.Contains(value, "."):
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			return string(grid.AppendFloat(nil, number, 64))
		}
	}
	return grid.Text(value)
}
