package format

// Dataset is a file that holds a design matrix together with its response.
type Dataset struct {
	A            *Array
	B            []float64
	FeatureNames []string // one per column of A, or nil if the file names none
	Notes        []string // how the file was read, where that took a decision
}

// Selection says which columns of a table make up a Dataset. A column is given by its name or its number.
type Selection struct {
	Target string   // the response
	Ignore []string // columns to leave out
	Labels bool     // the response may be two text labels
}

// Selector finishes a file that has been read, since a form may bring the
// selection after the file. It reuses the file's memory, so call it once.
type Selector func(Selection) (*Dataset, error)
