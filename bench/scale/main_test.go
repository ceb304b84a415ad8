package main

import (
	"strings"
	"testing"
)

func TestBothSizesAreSolvedAndReported(t *testing.T) {
	var out strings.Builder
	if err := compare(t.Context(), &out, 3000, 0.5, 0); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"\n| 300 | 15000 | ", "\n| 3000 | 150000 | "} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no row begins %q in\n%s", want, &out)
		}
	}
	if compare(t.Context(), &out, leastSize-1, 0.5, 0) == nil {
		t.Error("too small a size was accepted")
	}
}
