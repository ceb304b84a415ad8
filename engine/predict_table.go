package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// PredictTable is [Model.Predict] on named columns, which the model's Encoding
// turns into features. Without one, each of its FeatureNames is a column of
// numbers. A level that the fit never saw counts as none, with a warning. The
// columns that the Encoding names for the target, the sample weights, the offset,
// the exposure and the events are used if they are there, and any others are ignored.
func (m *Model) PredictTable(ctx context.Context, table Table) (*Prediction, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	encoding := m.TableEncoding()
	if encoding == nil {
		return nil, invalid("model", "the model has no names to match a table's columns with; expected a matrix of its %d features", m.Size())
	}
	samples, warnings, err := table.samples(encoding)
	if err != nil {
		return nil, err
	}
	prediction, err := m.Predict(ctx, samples)
	if err != nil {
		return nil, err
	}
	prediction.Warnings = append(warnings, prediction.Warnings...)
	return prediction, nil
}

// TableEncoding returns the model's Encoding, or else one that takes each of its
// FeatureNames for a Numeric column. It is nil if the model has neither.
func (m *Model) TableEncoding() *Encoding {
	if m.Encoding != nil || m.FeatureNames == nil {
		return m.Encoding
	}
	encoding := &Encoding{Columns: make([]Column, len(m.FeatureNames))}
	for j, name := range m.FeatureNames {
		encoding.Columns[j] = Column{Name: name, Kind: Numeric}
	}
	return encoding
}

func (t Table) samples(e *Encoding) (s Samples, warnings []string, err error) {
	rows, err := t.check(e)
	if err != nil {
		return s, nil, err
	}
	features := featureColumns{starts: []int{0}}
	for _, column := range e.Columns {
		add := features.addNumbers
		if column.Kind == Categorical {
			add = features.addLevels
		}
		if err := add(t, column); err != nil {
			return s, nil, err
		}
	}
	var errs [6]error
	s.A, errs[0] = AdoptCSC(rows, len(features.starts)-1, features.values, features.rows, features.starts)
	s.B, errs[1] = t.targets(e)
	s.SampleWeights, errs[2] = t.optional(e.SampleWeights)
	s.Offset, errs[3] = t.optional(e.Offset)
	s.Exposure, errs[4] = t.optional(e.Exposure)
	s.Events, errs[5] = t.optional(e.Events)
	return s, features.warnings, firstError(errs[:]...)
}

// targets is nil if their column is absent.
func (t Table) targets(e *Encoding) ([]float64, error) {
	if len(e.Classes) == 0 {
		return t.optional(e.Target)
	}
	var b []float64
	for _, label := range t.texts(e.Target) {
		place := math.NaN()
		if k := slices.Index(e.Classes, label); k >= 0 {
			place = float64(k)
		}
		b = append(b, place)
	}
	return b, nil
}

// featureColumns is a CSC matrix in the making.
type featureColumns struct {
	values   []float64
	rows     []int32
	starts   []int
	warnings []string
}

func (f *featureColumns) addNumbers(t Table, column Column) error {
	numbers, err := t.numbers(column.Name)
	if err != nil {
		return err
	}
	for i, v := range numbers {
		if math.IsNaN(v) && column.Fill == nil {
			return missingCell(column, i)
		}
		if math.IsNaN(v) {
			v = *column.Fill
		}
		if v != 0 {
			f.values, f.rows = append(f.values, v), append(f.rows, int32(i))
		}
	}
	f.starts = append(f.starts, len(f.values))
	return nil
}

func (f *featureColumns) addLevels(t Table, column Column) error {
	members := make(map[string][]int32, len(column.Levels))
	for _, level := range column.Levels {
		members[level] = nil
	}
	unseen, example := 0, ""
	for i, level := range t.texts(column.Name) {
		if level == "" && column.MissingLevel == nil {
			return missingCell(column, i)
		}
		if level == "" {
			level = *column.MissingLevel
		}
		if rows, known := members[level]; known {
			members[level] = append(rows, int32(i))
		} else if column.Reference == nil || level != *column.Reference {
			unseen, example = unseen+1, level
		}
	}
	for _, level := range column.Levels {
		f.values, f.rows = append(f.values, slices.Repeat([]float64{1}, len(members[level]))...), append(f.rows, members[level]...)
		f.starts = append(f.starts, len(f.values))
	}
	if unseen > 0 {
		f.warnings = append(f.warnings, fmt.Sprintf("In %d of its rows, the column %.60q has a level that the fit never saw, such as %.60q. Those count as no level.", unseen, column.Name, example))
	}
	return nil
}

func missingCell(column Column, row int) error {
	return invalid("data", "row %d of the column %.60q is missing, and the model has nothing to fill it with; expected a value", row, column.Name)
}
