package runner

import (
	"cmp"
	"encoding/json"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/request"
)

// describeProblem returns what a job shows of its problem, whose A or Q has the
// shape a: the schema JobProblem of openapi.yaml.
func describeProblem(req *request.Request, a engine.Shape) (json.RawMessage, error) {
	loss := cmp.Or(req.Problem.Loss, engine.Squares)
	if req.Problem.Quadratic != nil {
		loss = "quadratic"
	}
	return json.Marshal(struct {
		Rows    int           `json:"rows"`
		Columns int           `json:"columns"`
		Loss    engine.Loss   `json:"loss"`
		Method  engine.Method `json:"method"`
	}{a.Rows, a.Columns, loss, cmp.Or(req.Options.Method, engine.Auto)})
}
