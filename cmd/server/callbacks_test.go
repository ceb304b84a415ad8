package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCallbacksNeedHostsAndASoundSecret(t *testing.T) {
	for _, name := range []string{"-callback-hosts", "-callback-secret-file"} {
		_, err := parseSettings([]string{"-data-dir", t.TempDir(), name, "x"}, environment(""), io.Discard)
		if err == nil || !strings.Contains(err.Error(), "expected both") {
			t.Errorf("%s alone: %v", name, err)
		}
	}
	file := filepath.Join(t.TempDir(), "secret")
	must(t, os.WriteFile(file, []byte("whsec_short"), 0o600))
	s := loopbackSettings(t, t.TempDir(), "-callback-hosts", "127.0.0.1", "-callback-secret-file", file)
	if _, err := s.callbacks(); err == nil || !strings.Contains(err.Error(), "line 1") {
		t.Errorf("a short secret: %v", err)
	}
	s.role = roleWorker
	if callbacks, err := s.callbacks(); callbacks != nil || err != nil {
		t.Errorf("a worker got %v, %v", callbacks, err)
	}
}
