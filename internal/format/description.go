package format

import "github.com/twometric/twometric/engine"

// Description is what a table holds, and what a fit would make of it by default.
type Description struct {
	Rows    int                 `json:"rows"`
	Columns []ColumnDescription `json:"columns"`
	// FirstRows has a few rows as they were read: a number loses its currency sign, say.
	FirstRows [][]string `json:"first_rows"`
	Notes     []string   `json:"notes,omitempty"`
	Warnings  []string   `json:"warnings,omitempty"`
}

// The kinds of column that become no feature.
const (
	// Mixed has both numbers and text, and needs a decision.
	Mixed engine.ColumnKind = "mixed"
	// LeftOut is used only if it is asked for.
	LeftOut engine.ColumnKind = "left_out"
)

// ColumnDescription is one column of a [Description].
type ColumnDescription struct {
	// Name is "column 3" for a third column that has none.
	Name string            `json:"name"`
	Kind engine.ColumnKind `json:"kind"`
	// Levels counts those of a categorical column.
	Levels int `json:"levels,omitempty"`
	// Reason is what a column that is left out holds, or the first text in a mixed one.
	Reason  string `json:"reason,omitempty"`
	Missing int    `json:"missing"`
}
