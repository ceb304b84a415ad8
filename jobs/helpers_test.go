package jobs

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

// patience is how long a test waits for something that should happen at once.
const patience = 30 * time.Second

var quiet = slog.New(slog.DiscardHandler)

func TestMain(m *testing.M) {
	if dir := os.Getenv(childDirVariable); dir != "" {
		childMain(dir)
	}
	goleak.VerifyTestMain(m)
}

// must unwraps a result that the test cannot go on without.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func wantError(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got error %v, want %v", what, got, want)
	}
}

func open(t testing.TB, cfg Config) *Queue {
	t.Helper()
	if cfg.Conn == nil && cfg.DataDir == "" {
		cfg.DataDir = t.TempDir()
	}
	cfg.Logger = quiet
	q := must(Open(t.Context(), cfg))
	t.Cleanup(func() { check(q.Close(context.Background())) })
	return q
}

func echo(_ context.Context, _ Job, payload io.Reader, result io.Writer, _ func(Progress)) (json.RawMessage, error) {
	_, err := io.Copy(result, payload)
	return json.RawMessage(`{"status":"ok"}`), err
}

// gate is a Runner that reports, and echoes once it is stopped or let through.
type gate struct {
	started, stopped chan string
	pass             chan struct{}
}

func newGate() gate { return gate{make(chan string, 64), make(chan string, 64), make(chan struct{})} }

func (g gate) run(ctx context.Context, job Job, payload io.Reader, result io.Writer, report func(Progress)) (json.RawMessage, error) {
	report(Progress{Iteration: 7})
	g.started <- job.ID
	select {
	case <-ctx.Done():
		g.stopped <- job.ID
	case <-g.pass:
	}
	return echo(ctx, job, payload, result, report)
}

func receive[T any](t testing.TB, c <-chan T) T {
	t.Helper()
	select {
	case v := <-c:
		return v
	case <-time.After(patience):
		t.Fatal("no signal came")
		panic("unreachable")
	}
}

func submit(t testing.TB, q *Queue, payload string) string {
	return must(q.Submit(t.Context(), Submission{Payload: strings.NewReader(payload)})).ID
}

func await(t testing.TB, q *Queue, id string, want State) Job {
	t.Helper()
	job := must(q.Wait(t.Context(), "", id, patience))
	if job.State != want {
		t.Fatalf("job is %s (%s), want %s", job.State, job.Error, want)
	}
	return job
}

func wantResult(t testing.TB, q *Queue, id, want string) {
	t.Helper()
	job, result, err := q.Result(t.Context(), "", id)
	check(err)
	if got := must(io.ReadAll(result)); !bytes.Equal(got, []byte(want)) || job.ResultBytes != int64(len(want)) {
		t.Fatalf("result of %d bytes (declared %d) differs from the expected one of %d", len(got), job.ResultBytes, len(want))
	}
}

func wantNoObjects(t *testing.T, q *Queue) {
	t.Helper()
	if n := must(q.store.state(t.Context(), q.store.objects)).Msgs; n != 0 {
		t.Errorf("%d messages are left in the object store", n)
	}
}

func noise(size int) string {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{byte(size), byte(size >> 8)}).Read(data))
	return string(data)
}
