package jobs_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/twometric/twometric/jobs"
)

func shout(_ context.Context, _ jobs.Job, payload io.Reader, result io.Writer, _ func(jobs.Progress)) (json.RawMessage, error) {
	text, err := io.ReadAll(payload)
	if err == nil {
		_, err = result.Write(bytes.ToUpper(text))
	}
	return nil, err
}

func Example() {
	check := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "jobs")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	queue, err := jobs.Open(ctx, jobs.Config{DataDir: dir, Runner: shout})
	check(err)
	defer func() { check(queue.Close(ctx)) }()

	job, err := queue.Submit(ctx, jobs.Submission{Owner: "team", Payload: strings.NewReader("hello")})
	check(err)
	job, err = queue.Wait(ctx, "team", job.ID, time.Minute)
	check(err)
	_, result, err := queue.Result(ctx, "team", job.ID)
	check(err)
	text, err := io.ReadAll(result)
	check(err)
	fmt.Println(job.State, string(text))
	// Output: succeeded HELLO
}
