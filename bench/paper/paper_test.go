package main

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
)

var small = study{seed: 1, rows: 40, budget: 2000, rounds: 1}

func TestRunWritesTablesAndSmallFigures(t *testing.T) {
	dir := t.TempDir()
	var tables strings.Builder
	if err := small.run(t.Context(), dir, &tables); err != nil {
		t.Fatal(err)
	}
	for _, row := range []string{"| auto | `converged` |", "| scaled, Newton |"} {
		if !strings.Contains(tables.String(), row) {
			t.Errorf("no %q in\n%s", row, &tables)
		}
	}
	for name := range figures(nil, nil) {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := png.Decode(bytes.NewReader(data)); err != nil || len(data) > 150_000 {
			t.Errorf("%s: %d bytes, error %v", name, len(data), err)
		}
	}
}

func TestConvergedRunsEndAtTheReference(t *testing.T) {
	histories, err := small.lassoHistories(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, h := range histories {
		first, last := h.samples[0].error, h.samples[len(h.samples)-1].error
		if h.options.Eta == 0.5 && h.status != engine.Converged || h.status == engine.Converged && last > 1e-8 || first < 0.01 {
			t.Errorf("%s: %s, with the error going from %g to %g", h.name, h.status, first, last)
		}
		if !slices.IsSorted(h.elapsed) {
			t.Errorf("%s: time runs backwards", h.name)
		}
	}
}

func TestReferenceRefusesAWrongSupport(t *testing.T) {
	l, err := small.newLasso(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	guess := slices.Clone(l.optimum)
	guess[slices.Index(guess, slices.Max(guess))] = 0
	if _, err := l.optimumWithSigns(guess); err == nil {
		t.Error("a support without the largest entry passed as optimal")
	}
}
