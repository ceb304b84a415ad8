package table

import (
	"cmp"
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// chooseColumns gives their roles to the columns that the selection names.
func (f *fit) chooseColumns() error {
	f.columns = f.newIndex()
	if err := f.findTarget(); err != nil {
		return err
	}
	var errs [3]error
	f.ignored, errs[0] = f.columns.findAll("ignore", f.Ignore)
	f.wanted, errs[1] = f.columns.findAll("features", f.Features)
	f.categorical, errs[2] = f.columns.findAll("categorical", f.Categorical)
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	if f.ignored[f.target] {
		return fault.Invalidf("found %s in both target and ignore, expected it in one", f.describe(f.target))
	}
	for j := range f.roles {
		switch {
		case f.ignored[j] || len(f.wanted) > 0 && !f.wanted[j]:
			f.use(j, skipped)
		case f.wanted[j] || f.categorical[j]:
			f.use(j, feature)
		}
	}
	f.use(f.target, vector)
	return f.findVectors()
}

func (f *fit) findTarget() error {
	if f.Target == "" {
		return fault.Invalidf("found a table but no target, expected the part target to name the column of b, such as %s", f.describe(f.cols-1))
	}
	target, byName, err := f.columns.find("target", f.Target)
	// A target found by its name shows that the first row is a header.
	if err == nil && f.mixedHeader && !byName {
		return f.doubtHeader()
	}
	f.target = target
	return err
}

func (f *fit) findVectors() error {
	f.vectors = map[string]int{}
	for _, v := range format.RowVectors {
		name, given := f.Vectors[v.Field]
		if !given {
			continue
		}
		column, _, err := f.columns.find(v.Field, name)
		switch {
		case err != nil:
			return err
		case column == f.target:
			return fault.Invalidf("found %s in both target and %s, expected it in one", f.describe(column), v.Field)
		case !v.Groups:
			f.use(column, vector)
		case f.roles[column] != vector:
			f.use(column, grouping)
		}
		f.vectors[v.Field] = column
	}
	return nil
}

// classifyColumns gives their roles to the others.
func (f *fit) classifyColumns() error {
	f.recount()
	candidates := f.having(feature)
	for _, j := range candidates {
		f.classify(j, f.wanted[j] || f.categorical[j])
		if f.categorical[j] && f.roles[j] != skipped {
			f.roles[j] = categorical
		}
	}
	if f.hasLabels() {
		f.roles[f.target] = grouping
	}
	f.keepCountedIndexes()
	if f.labelColumn < 0 && f.roles[0] == skipped && isText(f.cell(0, 0)) && f.styles[0]&filled != 0 {
		f.labelColumn = 0
	}
	f.warnOfSkipped()
	f.warnOfMeasures(slices.DeleteFunc(candidates, func(j int) bool { return f.categorical[j] }))
	f.warnOfCounters()
	return f.checkAnyFeature()
}

// keepCountedIndexes fits the saved indexes if a list of the request has entries
// for them, or if there is nothing else to fit.
func (f *fit) keepCountedIndexes() {
	indexes, features := f.numericIndexes(), len(f.having(feature, boolean))
	if len(indexes) == 0 || slices.Contains(f.roles, categorical) || slices.Contains(f.roles, mixed) {
		return
	}
	because := "another list of the request counts it"
	if features == 0 {
		because = "no other column is left"
	} else if f.ListedFeatures != features+len(indexes) {
		return
	}
	for _, j := range indexes {
		f.use(j, feature)
	}
	f.warn("fitted %s, which looks like %s, since %s", f.describeAll(indexes), savedIndex, because)
}

func (f *fit) checkAnyFeature() error {
	if f.having(feature, boolean, categorical, mixed) != nil {
		return nil
	}
	texts := slices.DeleteFunc(f.having(skipped), func(j int) bool {
		return !slices.Contains([]reason{identifiers, dates, prose, remarks}, f.reasons[j])
	})
	if len(texts) == 0 {
		return fault.Invalidf("found no column left for A among the table's %d", f.cols)
	}
	return fault.Invalidf("found no column left for A, since %s holds %s; send categorical=%s to make each value a level",
		f.describe(texts[0]), f.reasons[texts[0]], f.listWith(f.categorical, texts))
}
