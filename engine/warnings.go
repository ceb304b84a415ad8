package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/twometric/twometric/engine/internal/family"
	"github.com/twometric/twometric/engine/internal/solver"
)

const (
	// mostNamed columns are named in a sentence, and mostWarnings kept in a result.
	mostNamed, mostWarnings = 8, 20
	// promisedGap is the most that a converged answer's gap is, as a share of its objective, at the default Tol.
	promisedGap = 1e-6
)

// nameColumns lists coordinates for a sentence, by name where they have one.
func (p *Problem) nameColumns(which []int) string {
	var names []string
	for _, j := range slices.Sorted(slices.Values(which)) {
		switch {
		case len(names) == mostNamed && len(which) > mostNamed+1:
			return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(which)-mostNamed)
		case j >= p.dimension():
			names = append(names, "the intercept")
		case p.FeatureNames != nil:
			names = append(names, strconv.Quote(p.FeatureNames[j]))
		default:
			names = append(names, fmt.Sprintf("x[%d]", j))
		}
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// warn adds the sentences that the result lacks.
func (r *Result) warn(warnings ...string) {
	for _, warning := range warnings {
		if len(r.Warnings) < mostWarnings && !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// gather adds a solution's warnings to those of its path or batch. Of those that
// differ only in their columns, the latest stands for all.
func (r *Result) gather(warnings []string) {
	for _, warning := range warnings {
		if strings.HasSuffix(warning, dependentColumns) {
			r.Warnings = slices.DeleteFunc(r.Warnings, func(old string) bool { return strings.HasSuffix(old, dependentColumns) })
		}
		r.warn(warning)
	}
}

const dependentColumns = " are linearly dependent, exactly or but for rounding, so other values of these fit as well. Leave one out, or add a ridge."

// warnOfColumns names those that are constant or depend on each other.
func (r *rowsPart) warnOfColumns(f *fit, result *Result, outcome solver.Outcome) {
	p := f.problem
	if len(r.a.Constant) > 0 {
		result.warn(fmt.Sprintf("The columns of %s are constant but for rounding, and so dependent on an intercept. They were taken to be constant.",
			p.nameColumns(r.a.Constant)))
	}
	if features := r.dependentFeatures(f, outcome.Dependent); len(features) > 0 {
		where := ""
		if _, ok := p.family().(family.Hinged); ok {
			where = ", in the rows inside the margin,"
		}
		result.warn("The columns of " + p.nameColumns(features) + where + dependentColumns)
	}
}

// warnOfGap says if the duality gap does not prove a converged answer.
func (f *fit) warnOfGap(r *Result, outcome solver.Outcome) {
	settings := f.options.settings()
	if r.Status == Converged && f.part.caveat() == "" && !outcome.IsProved(f.f.Convex, &settings) {
		r.warn("The duality_gap does not prove this answer to six digits. Columns that are nearly dependent, or terms that cancel, are the usual cause.")
	}
}
