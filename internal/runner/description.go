package runner

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/app"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// quadraticLoss stands for the loss of a problem that has none.
const quadraticLoss = "quadratic"

// Gist is the schema JobProblem of openapi.yaml.
type Gist struct {
	Rows    int           `json:"rows"`
	Columns int           `json:"columns"`
	Loss    engine.Loss   `json:"loss"`
	Method  engine.Method `json:"method"`
}

// jobFacts is the description in a job's record, so its names are stored.
type jobFacts struct {
	Gist
	Description string `json:"description,omitempty"`
}

// Describe returns the gist of a job's problem and a line about it, or nothing if its record has neither.
func Describe(job jobs.Job) (gist Gist, description string) {
	var facts jobFacts
	if json.Unmarshal(job.Description, &facts) != nil {
		return Gist{}, ""
	}
	if facts.Description == "" {
		facts.Description = fmt.Sprintf("%s, %d × %d", facts.Loss, facts.Rows, facts.Columns)
	}
	return facts.Gist, facts.Description
}

// describeProblem returns the facts of a complete request.
func describeProblem(req *request.Request) (json.RawMessage, error) {
	p, a := &req.Problem, mainShape(&req.Problem)
	gist := Gist{a.Rows, a.Columns, cmp.Or(app.LossOf(p), quadraticLoss), cmp.Or(req.Options.Method, engine.Auto)}
	text := string(gist.Loss)
	if req.Encoding != nil && req.Encoding.Target != "" {
		text += fmt.Sprintf(" for %.60s", req.Encoding.Target)
	}
	for _, words := range []string{penaltyInWords(p), boundsInWords(p), constraintsInWords(p), solutionsInWords(p)} {
		if words != "" {
			text += ", " + words
		}
	}
	return json.Marshal(jobFacts{gist, fmt.Sprintf("%s, %d × %d", text, a.Rows, a.Columns)})
}

func penaltyInWords(p *engine.Problem) string {
	hasGamma := p.Gamma > 0 || p.Gammas != nil || p.Path != nil || p.CV != nil
	hasL1 := hasGamma && (p.L1Ratio == nil || *p.L1Ratio > 0)
	hasRidge := p.Ridge > 0 || hasGamma && p.L1Ratio != nil && *p.L1Ratio < 1
	kind := ""
	if p.Groups != nil {
		kind = "group "
	} else if p.PenaltyMatrix != nil {
		kind = "generalised "
	}
	switch isLasso := cmp.Or(p.Penalty, engine.L1) == engine.L1; {
	case hasL1 && !isLasso && hasRidge:
		return kind + string(p.Penalty) + " and ridge"
	case hasL1 && !isLasso:
		return kind + string(p.Penalty)
	case hasL1 && hasRidge:
		return kind + "elastic net"
	case hasL1:
		return kind + "lasso"
	case hasRidge:
		return "ridge"
	}
	return ""
}

func boundsInWords(p *engine.Problem) string {
	isBound := func(v float64) bool { return !math.IsInf(v, 0) }
	if slices.ContainsFunc(p.Lower, isBound) || slices.ContainsFunc(p.Upper, isBound) || p.InterceptLower != nil || p.InterceptUpper != nil {
		return "bounded"
	}
	return ""
}

func constraintsInWords(p *engine.Problem) string {
	switch {
	case p.Constraints != nil:
		return "constrained"
	case p.Sum != nil:
		return fmt.Sprintf("summing to %.6g", *p.Sum)
	}
	return ""
}

func solutionsInWords(p *engine.Problem) string {
	switch batch := request.BatchOf(p).Shape(); {
	case p.CV != nil:
		return "cross-validated"
	case p.Path != nil || p.Gammas != nil:
		return "path"
	case batch.Columns > 0:
		return fmt.Sprintf("batch of %d", batch.Columns)
	}
	return ""
}
