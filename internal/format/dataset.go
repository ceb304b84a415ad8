package format

import "github.com/twometric/twometric/engine"

// Dataset is a file that holds a design matrix together with its response.
type Dataset struct {
	A            *Array
	B            []float64
	FeatureNames []string // one per column of A, or nil if the file names none
	Notes        []string // how the file was read, where that took a decision
	Warnings     []string // what a person should look at
	// Encoding is nil for a file that is no table.
	Encoding *engine.Encoding
	// SampleWeights, Offset, Exposure, Events and FoldIDs are nil unless they were asked for and found.
	SampleWeights, Offset, Exposure, Events, FoldIDs []float64
	// Kept, if any row was left out, lists those that A has among the file's FileRows.
	// The row labels of A are those of all the file's rows.
	Kept     []int
	FileRows int
	// Description is all that a table gives for [Selection.Describe].
	Description *Description
}

// The values of [Selection.Decimal] and [Selection.Missing].
const (
	DecimalPoint = "point"
	DecimalComma = "comma"

	RefuseMissing = "refuse"
	DropMissing   = "drop"
	MeanOfMissing = "mean"
)

// Labels is the text that a response may hold in place of numbers.
type Labels uint8

// The kinds of text.
const (
	NoLabels   Labels = iota
	Answers           // Yes and No or the like, as 1 and 0
	TwoLabels         // two classes
	ManyLabels        // two classes or more
)

// Selection says which columns of a table make up a Dataset. A column is given by its name or its number.
type Selection struct {
	Target      string   // the response
	Ignore      []string // columns to leave out
	Features    []string // if any, the only columns to use
	Categorical []string // columns whose values are levels, whatever they look like
	// Vectors has the column for some of the [RowVectors], by field.
	Vectors       map[string]string
	Labels        Labels // the text that the response may hold
	PositiveClass string // one of two labels; empty for the later one
	Reference     bool   // the first level of each categorical column gets no feature
	Sheet         string // of a workbook, by name or number; empty for the first that has data
	Decimal       string // "point", "comma", or empty to tell from the file
	Missing       string // "refuse", "drop" or "mean"; empty means "refuse"
	// ListedRows and ListedFeatures are the lengths of the request's own lists, or 0.
	// A row of totals or a saved index that they count is kept.
	ListedRows, ListedFeatures int
	// Encoding, if not nil, reads the table as that of an earlier fit was read, with one
	// row of A for each row. B is then nil if the target's column is absent, and NaN
	// where its cell is missing or is a label that the fit never saw.
	Encoding *engine.Encoding
	// Describe asks for [Dataset.Description] in place of a matrix.
	Describe bool
}

// Selector finishes a file that has been read, since a form may bring the
// selection after the file. It reuses the file's memory, so call it once.
type Selector func(Selection) (*Dataset, error)

// RowVector is a field of a request that has an entry for each row, and so may be a column.
type RowVector struct {
	Field string
	In    func(*Dataset) *[]float64
	// Column is where an encoding names the column. It is nil if only the fit needs it.
	Column func(*engine.Encoding) *string
	// Optional means that a table to predict from need not have the column.
	Optional bool
	// Groups means that entries are only compared, and so may be text.
	Groups bool
	// Answers means that entries are 1 or 0, and so may be Yes and No or the like.
	Answers bool
}

// RowVectors lists them all.
var RowVectors = []RowVector{
	{
		Field: "sample_weights", In: func(d *Dataset) *[]float64 { return &d.SampleWeights },
		Column: func(e *engine.Encoding) *string { return &e.SampleWeights }, Optional: true,
	},
	{
		Field: "offset", In: func(d *Dataset) *[]float64 { return &d.Offset },
		Column: func(e *engine.Encoding) *string { return &e.Offset },
	},
	{
		Field: "exposure", In: func(d *Dataset) *[]float64 { return &d.Exposure },
		Column: func(e *engine.Encoding) *string { return &e.Exposure },
	},
	{
		Field: "events", In: func(d *Dataset) *[]float64 { return &d.Events },
		Column: func(e *engine.Encoding) *string { return &e.Events }, Optional: true, Answers: true,
	},
	{Field: "cv.fold_ids", In: func(d *Dataset) *[]float64 { return &d.FoldIDs }, Groups: true},
}
