package engine

// Encoding says how a table's columns became the features of A, so that a new table
// can be read the same way. The features are those of Columns, in order.
type Encoding struct {
	Columns []Column `json:"columns"`
	// Target is the name of the column that became b, if there was one.
	Target string `json:"target,omitempty"`
	// Classes are the target's labels, if they were text or the positive one was chosen.
	// b then holds each row's place among them, so the last is the positive class.
	Classes []string `json:"classes,omitempty"`
	// SampleWeights, Offset, Exposure and Events name the columns that those came from, if any.
	SampleWeights string `json:"sample_weights,omitempty"`
	Offset        string `json:"offset,omitempty"`
	Exposure      string `json:"exposure,omitempty"`
	Events        string `json:"events,omitempty"`
}

// ColumnKind is how a column's cells become features.
type ColumnKind string

// The kinds.
const (
	// Numeric is one feature, under the column's name.
	Numeric ColumnKind = "numeric"
	// Boolean is one feature of 0 and 1, under the column's name, from cells such as No and Yes.
	Boolean ColumnKind = "boolean"
	// Categorical is one feature of 0 and 1 for each of Levels, named column=level.
	Categorical ColumnKind = "categorical"
)

// Column is one column of a table that A was made from.
type Column struct {
	Name string     `json:"name"`
	Kind ColumnKind `json:"kind"`
	// Levels are those of a Categorical column that have a feature.
	Levels []string `json:"levels,omitempty"`
	// Reference, if not nil, is the level that the fit saw but gave no feature.
	Reference *string `json:"reference,omitempty"`
	// MissingLevel, if not nil, is the level that a missing cell counts as.
	MissingLevel *string `json:"missing_level,omitempty"`
	// Fill, if not nil, is the value of a missing cell in a Numeric or Boolean column.
	Fill *float64 `json:"fill,omitempty"`
}
