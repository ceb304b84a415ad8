package main

import (
	"io"
	"runtime"
	"strings"
	"testing"
)

func TestEveryJobIsReportedAtBothSizes(t *testing.T) {
	var out strings.Builder
	if err := compare(t.Context(), &out, nil, settings{size: leastSize, repeats: 1}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"`dense-path` | 125 × 200 | 25000 |", "`dense-path` | 1250 × 200 | 250000 |",
		"`sparse-path` | 200 × 20000 | 10000 |", "`sparse-path` | 2000 × 20000 | 100000 |",
		"`square-path` | 200 × 200 | 10000 |", "`square-path` | 2000 × 2000 | 100000 |",
		"`square-fit` | 500 × 500 | 25000 |", "`square-fit` | 5000 × 5000 | 250000 |",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no row has %q in\n%s", want, &out)
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for _, s := range []settings{{size: leastSize / 2, repeats: 1}, {size: leastSize}} {
		if compare(t.Context(), io.Discard, nil, s) == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
	if compare(t.Context(), io.Discard, []string{"dense"}, settings{size: leastSize, repeats: 1}) == nil {
		t.Error("an unknown job was accepted")
	}
}

func TestAPeakDoesNotCarryOver(t *testing.T) {
	const bytes = 128 << 20
	high := peakDuring(func() { runtime.KeepAlive(make([]byte, bytes)) })
	low := peakDuring(func() {})
	if high < bytes || low > bytes/2 {
		t.Errorf("the peak is %d with %d bytes allocated, and then %d with none", high, bytes, low)
	}
}
