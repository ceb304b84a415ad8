package jobs

import (
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// smallPayload is about the size of a 20 × 10 problem.
var smallPayload = noise(2000)

// inParallel makes b.N calls of step from the given number of clients.
func inParallel(b *testing.B, clients int, step func(i int64)) {
	var next atomic.Int64
	var group errgroup.Group
	b.ResetTimer()
	for range clients {
		group.Go(func() error {
			for i := next.Add(1); i <= int64(b.N); i = next.Add(1) {
				step(i)
			}
			return nil
		})
	}
	check(group.Wait())
	b.StopTimer()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "jobs/s")
}

// BenchmarkJobs times submit to done, which with one client is the latency,
// beside a bare loop of the same synced writes.
func BenchmarkJobs(b *testing.B) {
	for _, clients := range []int{1, 16} {
		b.Run(fmt.Sprintf("queue/clients=%d", clients), func(b *testing.B) {
			q := open(b, Config{Runner: echo})
			inParallel(b, clients, func(int64) { await(b, q, submit(b, q, smallPayload), Succeeded) })
		})
		b.Run(fmt.Sprintf("bare/clients=%d", clients), func(b *testing.B) {
			ctx := b.Context()
			q := open(b, Config{})
			js, consumer, data := q.store.js, must(q.openConsumer(ctx)), []byte(smallPayload)
			bucket := must(js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: "bare"}))
			inParallel(b, clients, func(i int64) {
				key := fmt.Sprint(i)
				must(bucket.Put(ctx, key, data))
				must(js.Publish(ctx, ticketPrefix+key, nil))
				ticket := must(consumer.Next())
				must(bucket.Put(ctx, key, data))
				must(bucket.Put(ctx, key, data))
				check(ticket.Ack())
			})
		})
	}
}

func BenchmarkLargePayload(b *testing.B) {
	q := open(b, Config{})
	payload := noise(64 << 20)
	stage := func() blob {
		return must(q.stage(b.Context(), Submission{Payload: strings.NewReader(payload)})).Payload
	}
	b.Run("write", func(b *testing.B) {
		b.SetBytes(int64(len(payload)))
		for b.Loop() {
			stored := stage()
			q.store.discard(b.Context(), &stored)
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(int64(len(payload)))
		stored := stage()
		for b.Loop() {
			must(io.Copy(io.Discard, q.store.newBlobReader(b.Context(), stored, nil)))
		}
	})
}

func BenchmarkList(b *testing.B) {
	for _, stored := range []int{100, 10_000} {
		b.Run(fmt.Sprintf("stored=%d", stored), func(b *testing.B) {
			q := open(b, Config{})
			for range stored {
				r := must(q.stage(b.Context(), Submission{Payload: strings.NewReader("")}))
				r.end(Failed)
				check(q.store.write(b.Context(), r))
			}
			for b.Loop() {
				must(q.List(b.Context(), Filter{State: Failed}))
			}
		})
	}
}
