package benchtest

import (
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// stepsPerTurn is each client's share of a turn: enough to hide its start and end.
const stepsPerTurn = 64

// Load is a step that clients repeat concurrently, and the unit of its rate.
type Load struct {
	Unit string
	Step func() error
}

// CompareRates reports the rates of b.N steps of each load, and the subject's as
// a share of the baseline's. They take turns, so a busy machine slows both.
func CompareRates(b *testing.B, clients int, subject, baseline Load) {
	loads := [...]Load{subject, baseline}
	var spent [len(loads)]time.Duration
	b.ResetTimer()
	for left := b.N; left > 0; left -= clients * stepsPerTurn {
		for i, load := range loads {
			began := time.Now()
			if err := load.repeat(clients, min(left, clients*stepsPerTurn)); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(began)
		}
	}
	for i, load := range loads {
		b.ReportMetric(float64(b.N)/spent[i].Seconds(), load.Unit)
	}
	b.ReportMetric(spent[1].Seconds()/spent[0].Seconds(), "ratio")
	b.ReportMetric(0, "ns/op") // It would be the sum of both.
}

func (l Load) repeat(clients, steps int) error {
	var taken atomic.Int64
	var group errgroup.Group
	for range clients {
		group.Go(func() (err error) {
			for err == nil && taken.Add(1) <= int64(steps) {
				err = l.Step()
			}
			return err
		})
	}
	return group.Wait()
}
