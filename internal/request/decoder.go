package request

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/table"
)

// decoder is a request being read.
type decoder struct {
	*Request
	schema *schema
	// root is a ProblemFields that points into the decoder.
	root   reflect.Value
	limits Limits
	// given has the path of each field read so far.
	given []string
	// load fetches a stored matrix.
	load func(field, id string) (*Matrix, error)
	// settings say how to read the tables, and selection what to fit of the part data.
	settings  table.Settings
	selection table.Selection

	// prediction has the fields that only a prediction has.
	prediction *Prediction

	// The rest waits until every part is known. fit is the table that was sent as data.
	data   *format.File
	tables []*pendingTable
	fit    *table.Fit
	// rowLabels has a function that returns them, for each field whose file has any.
	rowLabels map[string]func() []string
	// headers has, by field, those of the matrices that have one.
	headers map[string]header
	foldIDs []float64
	named   []namedEntries
	// groups has a label for each feature, unless groupsAreColumns.
	groups           []float64
	groupsAreColumns bool
	// variableNames are those that entries, and the rows or columns of a matrix, may go by.
	variableNames []string
	// labelledLimits are those of the constraints that wait for the labels of their rows.
	labelledLimits []namedEntries
}

func newDecoder(s *schema, limits Limits) *decoder {
	d := &decoder{Request: new(Request), schema: s, limits: limits, rowLabels: map[string]func() []string{}}
	d.root = reflect.ValueOf(ProblemFields{&d.Problem, nil, &d.selection, &d.settings, &d.Options})
	return d
}

// finish settles what depends on several fields.
func (d *decoder) finish() error {
	for _, step := range []func() error{
		d.checkExclusive, d.checkPathLength, d.receiveData, d.borrowStored,
		// The files become arrays whose rows agree.
		d.openTables, d.finishOtherTables, d.finishSamples, d.alignRows,
		// What goes by a feature's name finds its place, which decides which levels are features.
		d.learnData, d.placeVariableRows, d.placeNamed, d.storeGroups, d.placeLimits, d.placeVariableColumns,
		d.dropFirstLevels, d.encodeData, d.storeFoldIDs, d.readEvents,
		func() error { return fault.Within("positive_class", d.choosePositiveClass()) },
		d.returnStored,
	} {
		if err := cmp.Or(step(), d.limits.Memory.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) checkExclusive() error {
	for _, pair := range exclusive {
		if d.has(pair[0]) && d.has(pair[1]) {
			return fault.Within(pair[1], fault.Invalidf("found together with %s, expected only one of them", pair[0]))
		}
	}
	// The engine would take a γ of 0 for one left out, and choose a path.
	for _, name := range []string{"gamma", "gamma_ratio"} {
		if d.has(name) && d.has("cv") && d.Problem.Gammas == nil && d.Problem.Gamma == 0 {
			return fault.Within(name, fault.Invalidf("found 0 together with cv, expected a list of values to compare; leave the field out for the default path"))
		}
	}
	return d.checkPenaltyHasSize()
}

func (d *decoder) checkPathLength() error {
	if d.Problem.Path == nil {
		return nil
	}
	return fault.Within("path.count", format.Check("values of gamma", int64(d.Problem.Path.Count), d.limits.PathLength))
}

// checkPenaltyHasSize refuses a penalty that no γ weighs. The engine cannot tell that from a γ of 0, which is a size.
func (d *decoder) checkPenaltyHasSize() error {
	if slices.ContainsFunc([]string{"gamma", "gamma_ratio", "path", "cv"}, d.has) {
		return nil
	}
	for _, name := range []string{"l1_ratio", "penalty", "groups", "penalty_center", "penalty_matrix"} {
		if d.has(name) {
			return fault.Within("gamma", fault.Invalidf("found none beside %s, which then penalises nothing; expected gamma or gamma_ratio, a path, or cv to choose it", name))
		}
	}
	return nil
}
