package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"regexp"
	"strings"
	"testing"
)

// oldSystemdEnvironment reads the unit as systemd before 251 does, which ignores an assignment with a specifier that it lacks.
func oldSystemdEnvironment(t *testing.T, root string) map[string]string {
	expand := strings.NewReplacer("%S", root+"/var/lib", "%n", "twometric.service", "/run/", root+"/run/")
	variables := map[string]string{}
	for _, line := range regexp.MustCompile(`(?m)^Environment=(.*)`).FindAllStringSubmatch(document(t, "deploy/systemd/twometric.service"), -1) {
		for assignment := range strings.FieldsSeq(line[1]) {
			if name, value, _ := strings.Cut(expand.Replace(assignment), "="); !strings.Contains(value, "%") {
				variables[name] = value
			}
		}
	}
	return variables
}

func TestTheUnitNeverStartsWithoutItsKeys(t *testing.T) {
	root := t.TempDir()
	variables := oldSystemdEnvironment(t, root)
	s, err := parseSettings([]string{"-listen", "127.0.0.1:0"}, func(name string) string { return variables[name] }, io.Discard)
	must(t, err)
	if want := root + "/run/credentials/twometric.service/keys"; s.apiKeysFile != want {
		t.Fatalf("the keys file is %q, want %q", s.apiKeysFile, want)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if err := run(stopped, s, io.Discard, io.Discard); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("without the credential, the error is %v", err)
	}
}
