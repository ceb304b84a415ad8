package table

import (
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/format"
)

// fit makes the dataset that a selection asks for, and the encoding that repeats it.
type fit struct {
	*resolver
	format.Selection
	columns index
	target  int
	// vectors has the column of each row vector that names one, by field.
	vectors map[string]int
	// These are the columns that ignore, features and categorical list.
	ignored, wanted, categorical map[int]bool
}

func (f *fit) dataset() (*format.Dataset, error) {
	d := &format.Dataset{FileRows: f.rows, Encoding: new(engine.Encoding)}
	if err := f.plan(); err != nil {
		return nil, err
	}
	labels := f.rowLabels(d.FileRows)
	kept, err := f.dropIncomplete()
	if err != nil {
		return nil, err
	}
	if kept == nil && f.rows < d.FileRows {
		kept = format.Sequence(f.rows)
	}
	targetNote, err := f.readTarget(d)
	if err != nil {
		return nil, err
	}
	f.readVectors(d)
	used := f.having(feature, boolean, categorical)
	f.warnOfFills(used)
	d.Encoding.Columns = f.encode(used)
	if d.A, err = f.design(used, d.Encoding); err != nil {
		return nil, err
	}
	d.A.RowLabels, d.Kept, d.FeatureNames = labels, kept, d.A.Names
	d.Notes, d.Warnings = append([]string{d.A.Note, targetNote}, levelNotes(d.Encoding)...), f.warnings
	return d, nil
}

// plan gives every column its role, or refuses those that need a decision.
func (f *fit) plan() error {
	if err := f.chooseColumns(); err != nil {
		return err
	}
	f.settleTotals(f.ListedRows, f.categorical)
	if err := f.classifyColumns(); err != nil {
		return err
	}
	f.settleMarks()
	f.warnOfCurrencies()
	return f.checkDecisions()
}

func (f *fit) readVectors(d *format.Dataset) {
	for _, v := range format.RowVectors {
		column, given := f.vectors[v.Field]
		if !given {
			continue
		}
		if v.Groups {
			*v.In(d) = f.groupIDs(column)
		} else {
			*v.In(d) = f.values(column)
		}
		if v.Column != nil {
			*v.Column(d.Encoding) = f.name(column)
		}
	}
}

// groupIDs returns a column of whole numbers as it is, and otherwise the rank of each cell's text.
func (r *resolver) groupIDs(column int) []float64 {
	ids := r.values(column)
	if !slices.ContainsFunc(ids, func(id float64) bool { return id != float64(int32(id)) }) {
		return ids
	}
	r.spellOut(column)
	return r.places(column, r.levels(column))
}

func (f *fit) warnOfFills(used []int) {
	var numbers, categories []int
	for _, j := range f.withGaps(used) {
		if f.roles[j] == categorical {
			categories = append(categories, j)
		} else {
			numbers = append(numbers, j)
		}
	}
	if len(numbers) > 0 {
		f.warn("filled in the missing values of %s with the column's mean", f.describeAll(numbers))
	}
	if len(categories) > 0 {
		f.warn("filled in the missing values of %s with the level %q", f.describeAll(categories), missingLevel)
	}
}

// encode settles how each column becomes features, and prepares its cells for that.
func (f *fit) encode(used []int) []engine.Column {
	columns := make([]engine.Column, len(used))
	for k, j := range used {
		column := &columns[k]
		column.Name, column.Kind = f.name(j), kinds[f.roles[j]]
		if column.Kind == engine.Categorical {
			f.chooseLevels(j, column)
			continue
		}
		if f.Missing == format.MeanOfMissing {
			column.Fill = new(f.mean(j))
		}
		f.makeFeature(j, column.Fill)
	}
	return columns
}

var kinds = [...]engine.ColumnKind{
	feature: engine.Numeric, boolean: engine.Boolean, categorical: engine.Categorical, mixed: format.Mixed, skipped: format.LeftOut,
}
