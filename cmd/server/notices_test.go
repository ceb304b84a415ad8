package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestTheNoticesCoverEveryModuleInTheBinary(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash")
	}
	output := func(name string, args ...string) string {
		command := exec.CommandContext(t.Context(), name, args...)
		command.Stderr = t.Output()
		text, err := command.Output()
		must(t, err)
		return string(text)
	}
	notices := output("bash", "notices.sh")
	modules := output("go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}:{{end}}{{end}}", ".")
	// The last three are Go's own, that of code inside another module, and that of the plots' fonts.
	for _, want := range append(strings.Fields(modules), "======== go1.", "zstd/internal/xxhash/LICENSE", "SIL OPEN FONT LICENSE") {
		if !strings.Contains(notices, want) {
			t.Errorf("the notices lack %s", want)
		}
	}
}
