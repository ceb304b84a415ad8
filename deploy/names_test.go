package deploy

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// find returns the first group of each match in the files below the roots,
// which are either the Go source without its tests or everything but Go.
func find(t *testing.T, pattern string, source bool, roots ...string) map[string]bool {
	t.Helper()
	expression, found := regexp.MustCompile(pattern), map[string]bool{}
	for _, root := range roots {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(path, ".go") != source || strings.HasSuffix(path, "_test.go") {
				return err
			}
			text, err := os.ReadFile(path)
			for _, match := range expression.FindAllSubmatch(text, -1) {
				found[string(match[1])] = true
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(found) == 0 {
		t.Fatalf("nothing in %v matches %s", roots, pattern)
	}
	return found
}

func TestMetricsExist(t *testing.T) {
	declared := find(t, `"(twometric_\w+)"`, true, "../api", "../internal/metrics")
	for name := range find(t, `(twometric_\w+)`, false, ".") {
		if !declared[strings.TrimSuffix(name, "_bucket")] {
			t.Errorf("there is no metric %s", name)
		}
	}
}

func TestFlagsExist(t *testing.T) {
	declared := find(t, `Var\([^"\n]+"([a-z-]+)"`, true, "../cmd/server")
	named := find(t, `"-([a-z][a-z-]+)"`, false, "../Dockerfile")
	for twin := range find(t, `TWOMETRIC_(\w+)`, false, ".", "../Dockerfile", "../docs/deploy.md") {
		named[strings.ToLower(strings.ReplaceAll(twin, "_", "-"))] = true
	}
	for name := range named {
		if !declared[name] {
			t.Errorf("there is no flag -%s", name)
		}
	}
}
