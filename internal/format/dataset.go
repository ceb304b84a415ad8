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
	// SampleWeights, Offset and Exposure are nil unless they were asked for and found.
	SampleWeights, Offset, Exposure []float64
}

// Selection says which columns of a table make up a Dataset. A column is given by its name or its number.
type Selection struct {
	Target  string   // the response
	Ignore  []string // columns to leave out
	Labels  bool     // the response may be two text labels
	Sheet   string   // of a workbook, by name or number; empty for the first that has data
	Decimal string   // "point", "comma", or empty to tell from the file
	Missing string   // "refuse", "drop" or "mean"; empty means "refuse"
	// Encoding, if not nil, reads the table as that of an earlier fit was read, with one
	// row of A for each row. B is then nil if the target's column is absent, and NaN
	// where its cell is missing or is a label that the fit never saw.
	Encoding *engine.Encoding
}

// Selector finishes a file that has been read, since a form may bring the
// selection after the file. It reuses the file's memory, so call it once.
type Selector func(Selection) (*Dataset, error)
