//go:build linux

package systemtest

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

var full = flag.Bool("full", false, "run the fault and overload tests at full length")

const (
	moduleRoot = "../.."
	// patience bounds every wait. It only tells a hang from a slow machine.
	patience     = 2 * time.Minute
	pollInterval = 50 * time.Millisecond
)

var buildDir string

func TestMain(m *testing.M) {
	if config := os.Getenv(natsConfigVariable); config != "" {
		exitOn(serveNATS(config))
		return
	}
	var err error
	buildDir, err = os.MkdirTemp("", "twometric-systemtest")
	exitOn(err)
	defer os.RemoveAll(buildDir)
	m.Run()
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// buildServer returns the path of the binary.
var buildServer = sync.OnceValues(func() (string, error) {
	// go test reuses a pass until something that the test read changes, and it
	// does not see what the compiler reads.
	err := filepath.WalkDir(moduleRoot, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		return "", err
	}
	binary := filepath.Join(buildDir, "server")
	build := tiedCommand("go", "build", "-buildvcs=false", "-o", binary, moduleRoot+"/cmd/server")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build the server: %w\n%s", err, output)
	}
	return binary, nil
})

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually polls until try succeeds, since other processes give no signal. When
// patience runs out it returns the last error.
func eventually(ctx context.Context, try func() error) error {
	deadline := time.Now().Add(patience)
	for {
		err := try()
		if err == nil || ctx.Err() != nil || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pollInterval)
	}
}
