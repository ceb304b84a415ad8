// Package faulttest checks faults in the tests of readers.
package faulttest

import (
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/fault"
)

// Want fails the test unless err is a fault of that kind whose detail contains text.
func Want(t testing.TB, err error, kind fault.Kind, text string) {
	t.Helper()
	if got, ok := fault.As(err); !ok || got.Kind != kind || !strings.Contains(got.Detail, text) {
		t.Errorf("got %#v, want a fault of kind %d that says %q", err, kind, text)
	}
}

// Refused reports whether there is an error, and stops the test if that is not
// a fault. A fuzz target uses it, since bad input must never look like a bug.
func Refused(t testing.TB, err error) bool {
	t.Helper()
	if _, ok := fault.As(err); err != nil && !ok {
		t.Fatalf("got %#v, want a fault", err)
	}
	return err != nil
}
