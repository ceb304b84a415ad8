package request

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/detect"
)

// datasetParts are the parts that only a form has.
var datasetParts = map[string]partReader{
	"data": func(d *decoder, part *formPart) (err error) {
		d.selector, err = detect.ReadDataset(part.Reader, d.limits)
		return err
	},
	"target": func(d *decoder, part *formPart) (err error) {
		d.selection.Target, err = parsed(part, "a column's name or number", func(text string) (string, bool) { return text, text != "" })
		return err
	},
	"ignore": readIgnore,
}

// readIgnore reads names between commas or on lines, in quotes if they hold a comma.
func readIgnore(d *decoder, part *formPart) error {
	const longest = 1 << 20
	list := csv.NewReader(format.LimitReader(part, "the list", longest))
	list.FieldsPerRecord, list.TrimLeadingSpace, list.LazyQuotes = -1, true, true
	lines, err := list.ReadAll()
	if err != nil {
		return fault.Reading("the list", err)
	}
	for _, name := range slices.Concat(lines...) {
		if name = strings.TrimSpace(name); name != "" {
			d.selection.Ignore = append(d.selection.Ignore, name)
		}
	}
	return nil
}

// selectDataset takes A and b from the part data, once every part is known.
func (d *decoder) selectDataset() error {
	if d.selector == nil {
		for _, name := range []string{"target", "ignore"} {
			if d.has(name) {
				return fault.Within(name, fault.Invalidf("found no part data, expected a table there to take the column from"))
			}
		}
		return nil
	}
	d.selection.Labels = d.Problem.Loss == engine.Logistic
	dataset, err := d.selector(d.selection)
	if err != nil {
		return fault.Within("data", err)
	}
	for _, note := range dataset.Notes {
		d.Notes = append(d.Notes, "data: "+note)
	}
	d.Problem.B, d.FeatureNames = dataset.B, dataset.FeatureNames
	d.Problem.A, err = dataset.A.Matrix()
	return fault.Within("data", err)
}
