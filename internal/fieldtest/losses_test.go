package fieldtest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
)

// losses reads the engine's losses from its refusal of an unknown one.
func losses(t *testing.T) []string {
	problem := engine.Problem{A: must(engine.NewDense(1, 1, []float64{1})), B: []float64{1}, Loss: "x"}
	err := engine.Validate(problem, engine.Options{})
	_, list, _ := strings.Cut(fmt.Sprint(err), "; expected ")
	names := strings.Split(strings.Replace(list, " or ", ", ", 1), ", ")
	if !slices.Contains(names, string(engine.Squares)) {
		t.Fatalf("the refusal of an unknown loss does not list the losses: %v", err)
	}
	return names
}

// captures returns the first group of each match of pattern.
func captures(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func enum(schema, key string) (names []string) {
	for _, name := range property(schemaOf(schema), key).Enum {
		names = append(names, fmt.Sprint(name))
	}
	return names
}

func TestNoPlaceForgetsALoss(t *testing.T) {
	const firstCell = "(?m)^\\| `([^`]+)`"
	table := passage{"models.md", "| `loss` |", "\n\n"}.text()
	known := losses(t)
	for where, listed := range map[string][]string{
		"Problem.loss's enum in openapi.yaml":        enum("Problem", "loss"),
		"Problem.loss's description in openapi.yaml": captures(firstCell, property(schemaOf("Problem"), "loss").Description),
		"JobProblem.loss's enum in openapi.yaml":     enum("JobProblem", "loss"),
		"the table of losses in docs/models.md":      captures(firstCell, table),
		"the constants in client/problem.go":         captures(`\bLoss += "([^"]+)"`, source("client/problem.go")),
		"the losses of the console's settings.js":    captures(`(?m)^  (\w+): \{ use:`, source("api/internal/console/assets/settings.js")),
	} {
		for _, name := range known {
			if !slices.Contains(listed, name) {
				t.Errorf("the loss %s is missing from %s", name, where)
			}
		}
	}
}
