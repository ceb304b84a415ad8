package runner

import (
	"testing"

	"github.com/twometric/twometric/engine"
)

func TestThePenaltyInWords(t *testing.T) {
	for want, p := range map[string]engine.Problem{
		"":               {L1Ratio: new(0.5), Penalty: engine.MCP},
		"lasso":          {Gamma: 1, L1Ratio: new(1.0), Penalty: engine.L1},
		"elastic net":    {Gamma: 1, L1Ratio: new(0.5)},
		"ridge":          {Gamma: 1, L1Ratio: new(0.0)},
		"group lasso":    {Path: &engine.Path{}, Groups: []int{0}},
		"mcp":            {Gamma: 1, Penalty: engine.MCP},
		"scad and ridge": {Gamma: 1, Penalty: engine.SCAD, Ridge: 1},
	} {
		if got := penaltyInWords(&p); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
