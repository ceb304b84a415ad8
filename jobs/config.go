package jobs

import (
	"cmp"
	"fmt"
	"log/slog"
	"runtime"
	"time"

	"github.com/nats-io/nats.go"
)

// Config sets up a Queue. Exactly one of DataDir and Conn is required.
type Config struct {
	// DataDir is the folder of an embedded server, created if need be. The
	// server opens no port and syncs every write. One process may use it at a time.
	DataDir string
	// Conn leads to an external server or cluster. The caller closes it, after
	// the Queue.
	Conn *nats.Conn
	// Replicas is how many servers hold the data, if it is this Queue that
	// creates the streams. The default is 1.
	Replicas int

	// Runner does the work. Without one, this Queue runs no jobs.
	Runner Runner
	// Workers is the number of slots that jobs and Acquire share. The default
	// is GOMAXPROCS.
	Workers int
	// MaxAttempts is how many interrupted attempts fail a job. An attempt
	// handed back by Close does not count. The default is 3.
	MaxAttempts int
	// Lease is how long a silent worker keeps its job. All queues on a cluster
	// should agree on it. The default is 15 seconds and the least 100 ms.
	Lease time.Duration

	// ObserveQueueWait, if set, is told how long each job waited for its first
	// attempt, by the worker that starts it. It is called concurrently.
	ObserveQueueWait func(time.Duration)
	// Logger defaults to slog.Default.
	Logger *slog.Logger
}

const (
	defaultMaxAttempts = 3
	defaultLease       = 15 * time.Second
	minLease           = 100 * time.Millisecond
)

func (c Config) withDefaults() (Config, error) {
	c.Replicas = cmp.Or(c.Replicas, 1)
	c.Workers = cmp.Or(c.Workers, runtime.GOMAXPROCS(0))
	c.MaxAttempts = cmp.Or(c.MaxAttempts, defaultMaxAttempts)
	c.Lease = cmp.Or(c.Lease, defaultLease)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	switch {
	case (c.DataDir == "") == (c.Conn == nil):
		return c, fmt.Errorf("%w: exactly one of DataDir and Conn is required", ErrInvalid)
	case c.Replicas < 0 || c.Workers < 0 || c.MaxAttempts < 0:
		return c, fmt.Errorf("%w: Replicas (%d), Workers (%d) and MaxAttempts (%d) must not be negative",
			ErrInvalid, c.Replicas, c.Workers, c.MaxAttempts)
	case c.Lease < minLease:
		return c, fmt.Errorf("%w: Lease is %v, expected at least %v", ErrInvalid, c.Lease, minLease)
	}
	return c, nil
}
