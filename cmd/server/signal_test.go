//go:build unix

package main

import (
	"bufio"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

// endless creeps along a narrow valley until its time is up.
const endless = `{"A": [[1, 1], [1, 1.00001], [1, 0.99998]], "b": [2, -1, 1],
	"options": {"method": "proximal-gradient", "max_iterations": 2000000000, "tol": 1e-300}}`

func command(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	cmd.Env, cmd.Stderr = []string{asServer + "=1"}, t.Output()
	return cmd
}

func TestSIGTERMHandsARunningJobBack(t *testing.T) {
	dataDir := t.TempDir()
	process := command(t, "-listen", "127.0.0.1:0", "-data-dir", dataDir)
	stdout, err := process.StdoutPipe()
	must(t, err)
	must(t, process.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	first := greeted(t, line)
	check := []string{"-health-check", "-listen", strings.TrimPrefix(first.url, "http://")}
	must(t, command(t, check...).Run())

	job := "/v1/jobs/" + parse(t, first.call("/v1/jobs", endless)).ID
	events := first.send(job+"/events", "")
	defer events.Body.Close()
	for lines := bufio.NewScanner(events.Body); !strings.Contains(lines.Text(), `"running"`); {
		if !lines.Scan() {
			t.Fatal("the job was never running")
		}
	}
	must(t, process.Process.Signal(syscall.SIGTERM))
	must(t, process.Wait())
	if probe := command(t, check...); probe.Run() == nil || probe.ProcessState.ExitCode() != 1 {
		t.Errorf("after the stop, the health check gives %v", probe.ProcessState)
	}

	// A job that was merely dropped would wait out its lease, which is longer than this.
	second := start(t, dataDir, "-default-time-limit", "50ms")
	second.call(job+"?wait=8", "")
	second.answers(job+"/result", "", http.StatusOK, `"time_limit"`)
}

func TestVersionNeedsNoOtherSetting(t *testing.T) {
	if text, err := command(t, "-version").Output(); err != nil || string(text) != "twometric "+buildVersion()+"\n" {
		t.Errorf("%q, %v", text, err)
	}
}
