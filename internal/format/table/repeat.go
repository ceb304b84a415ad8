package table

import (
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// repeat reads the table as that of a fit was read, with every row in its place.
func (r *resolver) repeat(e *engine.Encoding) (*format.Dataset, error) {
	l, err := r.locate(e)
	if err != nil {
		return nil, err
	}
	r.takeRoles(e, l)
	if found := r.findTotals(); found.rows > 0 {
		r.keepTotals(found, "every row gets a prediction")
	}
	r.recount()
	if err := r.checkCells(e, l); err != nil {
		return nil, err
	}
	r.warnOfCurrencies()
	d := &format.Dataset{Encoding: e, FileRows: r.rows, B: r.repeatTarget(l.target, e.Classes)}
	for _, v := range vectorsOf(e) {
		if column, found := l.vectors[v.Field]; found && r.roles[column] == vector {
			*v.In(d) = r.values(column)
		}
	}
	r.repeatColumns(e.Columns, l.features)
	if d.A, err = r.design(l.features, e); err != nil {
		return nil, err
	}
	d.FeatureNames, d.Notes, d.Warnings = d.A.Names, []string{d.A.Note}, r.warnings
	return d, nil
}

func (r *resolver) takeRoles(e *engine.Encoding, l located) {
	for j := range r.roles {
		r.roles[j] = skipped
	}
	for k, j := range l.features {
		r.use(j, feature)
		if e.Columns[k].Kind == engine.Categorical {
			r.use(j, categorical)
		}
	}
	for _, j := range l.vectors {
		r.use(j, vector)
	}
	switch {
	case l.target < 0:
	case e.Classes != nil:
		r.use(l.target, grouping)
	default:
		r.use(l.target, vector)
	}
}

// checkCells refuses, all at once, the columns with a cell that the encoding has no value for.
func (r *resolver) checkCells(e *engine.Encoding, l located) error {
	texts := decision{advice: "expected a finite number, as in the fit"}
	answers := decision{advice: "expected Yes or No, T or F, or 1 or 0"}
	gaps := decision{advice: "the model has no value for a gap, so fill it in, or fit with missing=mean"}
	for k, j := range l.features {
		column := e.Columns[k]
		switch column.Kind {
		case engine.Categorical:
		case engine.Boolean:
			answers.findings = append(answers.findings, r.notAnswer(j)...)
		default:
			texts.findings = append(texts.findings, r.notFinite(j)...)
		}
		if column.Fill == nil && column.MissingLevel == nil {
			gaps.findings = append(gaps.findings, r.first(j, aGap)...)
		}
	}
	return r.refuse(texts, answers, gaps, r.checkVectors(e, l), decision{r.doubtfulNumbers(), decimalAdvice})
}

// checkVectors leaves out an optional one that is not all numbers, since only the scores need it.
func (r *resolver) checkVectors(e *engine.Encoding, l located) decision {
	d := decision{advice: "expected a finite number, which the prediction needs"}
	for _, v := range vectorsOf(e) {
		j, found := l.vectors[v.Field]
		if !found {
			continue
		}
		strays := r.notFinite
		if v.Answers {
			strays = r.notAnswer
		}
		faults := append(strays(j), r.first(j, aGap)...)
		if !v.Optional {
			d.findings = append(d.findings, faults...)
		} else if faults != nil {
			r.warn("%s, so %s are not used", r.report(faults), v.Field)
			r.roles[j] = skipped
		}
	}
	return d
}

func (r *resolver) notAnswer(column int) []finding {
	c, read := r.census(column), r.reader(column)
	for row, cell := range r.column(column) {
		isGap := isText(*cell) && c.sense[codeOf(*cell)] == aGap
		if value := read(*cell); value != 0 && value != 1 && !isGap {
			return []finding{{row, column, "found " + fault.Quote(r.text(row, column))}}
		}
	}
	return nil
}

func (r *resolver) repeatTarget(column int, classes []string) []float64 {
	if column < 0 {
		return nil
	}
	if classes != nil {
		r.spellOut(column)
		return r.places(column, classes)
	}
	b := r.values(column)
	for i, value := range b {
		if math.IsInf(value, 0) {
			b[i] = math.NaN()
		}
	}
	return b
}

func (r *resolver) repeatColumns(columns []engine.Column, places []int) {
	if gaps := r.withGaps(places); len(gaps) > 0 {
		r.warn("filled in the missing values of %s as in the fit", r.describeAll(gaps))
	}
	for k, j := range places {
		if columns[k].Kind != engine.Categorical {
			r.makeFeature(j, columns[k].Fill)
			continue
		}
		r.spellOut(j)
		if unseen := slices.Compact(r.makeFactor(j, &columns[k])); len(unseen) > 0 && len(r.warnings) < mostNamed {
			r.warn("%s has levels that the fit never saw, which count as no level: %s", r.describe(j), enumerate(unseen, fault.Quote))
		}
	}
}
