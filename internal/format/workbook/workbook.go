package workbook

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/archive"
	"github.com/twometric/twometric/internal/format/grid"
)

const (
	what = "the workbook"
	// mostEmpty bounds the search for data, since sheets may share one large part.
	mostEmpty = 20
)

// Matches reports whether an archive is a workbook.
func Matches(book *archive.Archive) bool { return book.Has("xl/workbook.xml") }

// Read reads the first visible sheet that has data as a matrix.
func Read(book *archive.Archive, limits format.Limits) (*format.Array, error) {
	t, err := readSheet(book, "", limits)
	if err != nil {
		return nil, err
	}
	return t.Array(limits)
}

// Dataset reads A and b from the sheet that the selection names.
func Dataset(book *archive.Archive, selection format.Selection, limits format.Limits) (*format.Dataset, error) {
	t, err := readSheet(book, selection.Sheet, limits)
	if err != nil {
		return nil, err
	}
	selector, err := t.Dataset(limits)
	if err != nil {
		return nil, err
	}
	selection.Sheet = ""
	return selector(selection)
}

// workbook is an open one.
type workbook struct {
	*excelize.File
	limits format.Limits
	room   int64
	// hasDisguises means that some numbers may stand for dates or booleans.
	hasDisguises bool
	is1904       bool
}

func readSheet(book *archive.Archive, sheet string, limits format.Limits) (t *grid.Table, err error) {
	defer grid.Recover(what, &err)
	w, err := open(book, limits)
	if err != nil {
		return nil, err
	}
	defer w.Close()
	if sheet == "" {
		return w.firstTable()
	}
	name, err := w.find(sheet)
	if err != nil {
		return nil, err
	}
	rows, err := w.rows(name)
	if err != nil {
		return nil, err
	}
	if rows.Height() == 0 {
		return nil, fault.Invalidf("found the sheet %s empty, expected a table; the workbook has the sheets %s", fault.Quote(name), grid.List(w.GetSheetList()))
	}
	return newTable(name, rows), nil
}

func open(book *archive.Archive, limits format.Limits) (*workbook, error) {
	room := grid.RoomFor(len(book.Bytes), limits)
	found, err := inspect(book, room, limits)
	if err != nil {
		return nil, err
	}
	// No part is over the second limit, so none goes to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(book.Bytes), excelize.Options{UnzipSizeLimit: room, UnzipXMLSizeLimit: room})
	if err != nil {
		return nil, fault.Reading(what, err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, fault.Reading(what, err)
	}
	hasDates := keepOnlyDateFormats(file)
	return &workbook{
		File: file, limits: limits, room: room,
		hasDisguises: hasDates || found.hasBooleans,
		is1904:       properties.Date1904 != nil && *properties.Date1904,
	}, nil
}

func newTable(sheet string, rows *grid.Ragged) *grid.Table {
	return &grid.Table{Origin: "sheet " + fault.Quote(sheet) + " of a workbook", Lines: rows.Lines}
}

// find tries sheet as a name, and then as a number counted from 1.
func (w *workbook) find(sheet string) (string, error) {
	names := w.GetSheetList()
	index := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(sheet)) })
	if index >= 0 {
		return names[index], nil
	}
	if number, err := strconv.Atoi(sheet); err == nil && number >= 1 && number <= len(names) {
		return names[number-1], nil
	}
	return "", fault.Invalidf("found no sheet %s, expected one of %s, or a number from 1 to %d", fault.Quote(sheet), grid.List(names), len(names))
}

func (w *workbook) firstTable() (*grid.Table, error) {
	visible := slices.DeleteFunc(w.GetSheetList(), func(name string) bool {
		isVisible, err := w.GetSheetVisible(name)
		return err == nil && !isVisible
	})
	for _, name := range visible[:min(len(visible), mostEmpty)] {
		rows, err := w.rows(name)
		if err != nil {
			return nil, err
		}
		if rows.Height() > 0 {
			return newTable(name, rows), nil
		}
	}
	return nil, fault.Invalidf("found no data in the workbook's first visible sheets; with data, the part sheet chooses among %s", grid.List(w.GetSheetList()))
}
