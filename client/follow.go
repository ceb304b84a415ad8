package client

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"
	"net/http"
)

// Follow yields the job as it is now, and again as its state or progress changes,
// until it has ended. It reconnects if the stream closes sooner, and may then
// repeat a value. An error comes last, with a nil job.
func (c *Client) Follow(ctx context.Context, id string) iter.Seq2[*Job, error] {
	return func(yield func(*Job, error) bool) {
		path, err := member("jobs", id)
		done := false
		read := func(stream io.Reader) error {
			return readEvents(stream, func(job *Job) bool {
				done = !yield(job, nil) || job.State.Ended()
				return !done
			})
		}
		for err == nil {
			_, err = c.do(ctx, call{method: http.MethodGet, path: path + "/events", read: read})
			if done {
				return
			}
			if err == nil {
				err = pause(ctx, firstPause)
			}
		}
		yield(nil, err)
	}
}

// readEvents passes on the job in each server-sent event while more returns true.
// A stream counts as a failed try only if it ends before its first event.
func readEvents(stream io.Reader, more func(*Job) bool) error {
	const maxLineBytes = 1 << 20
	lines, heard := bufio.NewScanner(stream), false
	lines.Buffer(nil, maxLineBytes)
	var data []byte
	for lines.Scan() {
		if rest, ok := bytes.CutPrefix(lines.Bytes(), []byte("data:")); ok {
			data = append(append(data, rest...), '\n')
		}
		if len(lines.Bytes()) > 0 || len(data) == 0 { // Only a blank line completes an event.
			continue
		}
		var job wireJob
		if err := decode(data, &job); err != nil || !more(job.value()) {
			return err
		}
		data, heard = data[:0], true
	}
	if heard {
		return nil
	}
	return brokenError{cmp.Or(lines.Err(), io.ErrUnexpectedEOF)}
}
