package request

import (
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/table"
)

// hasSampleRows is false for a vector that is written as one row.
func (d *decoder) hasSampleRows(t *pendingTable) bool {
	return t.path == "data" || matrixAt(t.path).rows == samples || d.schema.rowVectors[t.path] != nil && t.Rows() > 1
}

// finishSamples finishes the tables whose rows are samples, which are each other's evidence on totals.
func (d *decoder) finishSamples() error {
	tables := slices.DeleteFunc(d.tables, func(t *pendingTable) bool { return !d.hasSampleRows(t) })
	d.tables = nil
	var lists []table.List
	for _, l := range d.rowLists() {
		lists = append(lists, table.List{Length: l.length})
	}
	for _, t := range tables {
		if t.path == "data" {
			if err := d.chooseColumns(t.Table); err != nil {
				return err
			}
		}
		lists = append(lists, table.List{Field: t.path, Table: t.Table})
	}
	if err := table.SettleTotals(lists...); err != nil {
		return err
	}
	for _, t := range tables {
		if err := d.finishSample(t); err != nil {
			return err
		}
	}
	// A list beside a table loses the rows that the table lost.
	if len(tables) == 0 || !slices.Contains(mainParts, tables[0].path) {
		return nil
	}
	kept, fileRows := tables[0].Kept()
	return d.keepInAll(fileRows, kept)
}

func (d *decoder) finishSample(t *pendingTable) error {
	switch t.path {
	case "data":
		if err := d.fit.Classify(d.listedFeatures()); err != nil {
			return fault.Within("data", err)
		}
		d.rowLabels["data"] = d.fit.RowLabels()
		return nil
	case "A":
		return d.finishTable(t, d.listedFeatures())
	}
	return d.finishTable(t, 0)
}
