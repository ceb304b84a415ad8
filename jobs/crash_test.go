package jobs

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	childDirVariable  = "TWOMETRIC_TEST_CHILD_DIR"
	childModeVariable = "TWOMETRIC_TEST_CHILD_MODE"
)

// childMain is a process to be killed. In mode "flood" it submits jobs and
// prints each accepted one; otherwise its Runner kills it.
func childMain(dir string) {
	ctx := context.Background()
	cfg := Config{DataDir: dir, Logger: quiet, Runner: echo, Workers: 2, MaxAttempts: 100}
	flood := os.Getenv(childModeVariable) == "flood"
	if !flood {
		cfg.Runner = func(context.Context, Job, io.Reader, io.Writer, func(Progress)) (json.RawMessage, error) {
			check(must(os.FindProcess(os.Getpid())).Kill())
			select {}
		}
	}
	q := must(Open(ctx, cfg))
	for submitter := 0; flood && submitter < 4; submitter++ {
		go func() {
			for i := submitter; ; i++ {
				size := []int{0, 100, 2000, 2 * maxInlineBytes, maxChunkBytes + 1}[i%5]
				fmt.Println(must(q.Submit(ctx, Submission{Payload: strings.NewReader(noise(size))})).ID, size)
			}
		}()
	}
	time.Sleep(patience) // Never outlive a parent that has failed.
	os.Exit(1)
}

func child(t *testing.T, dir, mode string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), must(os.Executable()))
	cmd.Env = append(os.Environ(), childDirVariable+"="+dir, childModeVariable+"="+mode)
	cmd.Stderr = os.Stderr
	return cmd
}

func TestAcceptedJobsSurviveKill(t *testing.T) {
	dir := t.TempDir()
	random := rand.New(rand.NewPCG(5, 6))
	accepted := map[string]int{}
	for range 6 {
		cmd := child(t, dir, "flood")
		lines := bufio.NewScanner(must(cmd.StdoutPipe()))
		check(cmd.Start())
		left := 1 + random.IntN(30)
		for lines.Scan() {
			var id string
			var size int
			must(fmt.Sscan(lines.Text(), &id, &size))
			accepted[id] = size
			if left--; left == 0 {
				if _, err := Open(t.Context(), Config{DataDir: dir}); err == nil {
					t.Fatal("a second process opened the folder")
				}
				check(cmd.Process.Kill())
			}
		}
		if err := cmd.Wait(); left > 0 {
			t.Fatalf("the child ended by itself: %v", err)
		}
	}
	// With this lease, only dropping the dead workers' leases can finish in time.
	q := open(t, Config{DataDir: dir, Runner: echo, MaxAttempts: 100, Lease: time.Hour})
	restarted := 0
	for id, size := range accepted {
		if await(t, q, id, Succeeded).Attempts > 1 {
			restarted++
		}
		wantResult(t, q, id, noise(size))
	}
	t.Logf("%d jobs accepted, %d of them restarted", len(accepted), restarted)
}

func TestJobThatKillsItsWorkerFails(t *testing.T) {
	q := open(t, Config{})
	id := submit(t, q, "")
	check(q.Close(t.Context()))
	for range defaultMaxAttempts {
		if err := child(t, q.cfg.DataDir, "die").Run(); err == nil {
			t.Fatal("the child survived")
		}
	}
	q = open(t, Config{DataDir: q.cfg.DataDir, Runner: echo})
	if job := await(t, q, id, Failed); job.Attempts != 3 || !strings.Contains(job.Error, "interrupted 3 times") {
		t.Errorf("job = %+v", job)
	}
}

// Each case leaves storage as a crash between two writes would.
func TestRestartFromEachPairOfWrites(t *testing.T) {
	claim := func(r *record) { r.claim("dead", defaultMaxAttempts) }
	cases := []struct {
		name     string
		ticket   bool
		change   func(*record)
		want     State
		attempts int
	}{
		{"no ticket", false, func(*record) {}, Succeeded, 1},
		{"queued", true, func(*record) {}, Succeeded, 1},
		{"running", true, claim, Succeeded, 2},
		{"running, ticket lost", false, claim, Succeeded, 2},
		{"being canceled", true, func(r *record) { claim(r); r.CancelRequested = true }, Canceled, 1},
		{"ended, ticket kept", true, func(r *record) { claim(r); r.end(Failed) }, Failed, 1},
	}
	q := open(t, Config{})
	ids := make([]string, len(cases))
	for i, c := range cases {
		r := must(q.stage(t.Context(), Submission{Payload: strings.NewReader(c.name)}))
		c.change(r)
		check(q.store.write(t.Context(), r))
		if ids[i] = r.ID; c.ticket {
			check(q.store.issue(t.Context(), ticketSubject(r)))
		}
	}
	check(q.Close(t.Context()))
	q = open(t, Config{DataDir: q.cfg.DataDir, Runner: echo, Workers: 1})
	await(t, q, submit(t, q, "behind every ticket"), Succeeded)
	for i, c := range cases {
		if job := await(t, q, ids[i], c.want); job.Attempts != c.attempts {
			t.Errorf("%s: %d attempts, want %d", c.name, job.Attempts, c.attempts)
		}
	}
}
