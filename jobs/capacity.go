package jobs

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// NATS tells max_file_store only to its system account. But it refuses a stream
// a MaxBytes that the server or the account could not honour, so the limit is
// found by asking for less and less. The stream of holds is the one asked for:
// it is tiny, and NATS drops whatever a stream holds beyond a new MaxBytes.
const (
	// probeKey marks a MaxBytes as a probe's, and holds the one to go back to.
	probeKey = "twometric.probe"

	firstProbe = 64 << 30
	lastProbe  = 8 << 20

	probeInterval = 10 * time.Minute
	// urgentProbeInterval applies while the store is full or its limit unknown.
	urgentProbeInterval = time.Minute
)

// followCapacity keeps up with the limits of external servers, until the queue closes.
func (q *Queue) followCapacity() {
	s, tick := q.store, q.cfg.Lease/3
	var probed time.Time
	// At random times, or nodes that start together would take the lead from one another.
	for pause(q.open, rand.N(tick)) {
		age := time.Since(probed)
		if age < urgentProbeInterval || age < probeInterval && s.unreserved.Load() > 0 && s.roomFor(q.open, 0).uploads > 0 {
			continue
		}
		probed = time.Now()
		s.warnOfProbe(q.open, s.askServers(q.open))
	}
}

func (s *store) warnOfProbe(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		s.log.Warn("cannot learn how much NATS will store", "error", err)
	}
}

// largestProbe is enough to show that a limit leaves room for maxStoredBytes.
func largestProbe(maxStoredBytes int64) int64 {
	const most = math.MaxInt64 / 64 // NATS multiplies it by the replicas.
	if maxStoredBytes <= 0 {
		return most
	}
	return max(firstProbe, 4*min(maxStoredBytes, most/4))
}

// probe returns what the leader of the holds would reserve, at worst an eighth
// short, and the servers as they stood when it agreed.
func (s *store) probe(ctx context.Context) (int64, *jetstream.ClusterInfo, error) {
	var info *jetstream.StreamInfo
	err := s.retry(ctx, func(ctx context.Context) (err error) {
		info, err = infoOf(s.js.Stream(ctx, holdStream))
		return err
	})
	if err != nil {
		return 0, nil, err
	}
	original := withoutProbe(info.Config)
	trial := original
	trial.Metadata = maps.Clone(original.Metadata)
	trial.Metadata[probeKey] = strconv.FormatInt(original.MaxBytes, 10)

	least := max(lastProbe, 2*int64(info.State.Bytes))
	for trial.MaxBytes = s.largestProbe; ; trial.MaxBytes -= trial.MaxBytes / 8 {
		info, err = s.configure(ctx, trial)
		if !isOverLimit(err) || trial.MaxBytes-trial.MaxBytes/8 < least {
			break
		}
	}
	// If this is cut short, the next probe of any node undoes the trial. A refusal
	// is a follower's late answer to the trial.
	if _, restoreErr := s.configure(ctx, original); !isOverLimit(restoreErr) {
		s.warnOfProbe(ctx, restoreErr) // What the trial found still stands.
	}
	if err != nil {
		return 0, nil, err
	}
	return trial.MaxBytes, cmp.Or(info.Cluster, new(jetstream.ClusterInfo)), nil
}

// withoutProbe undoes a probe that has crashed or is under way on another node.
func withoutProbe(cfg jetstream.StreamConfig) jetstream.StreamConfig {
	if before, err := strconv.ParseInt(cfg.Metadata[probeKey], 10, 64); err == nil {
		cfg.MaxBytes = before
	}
	metadata := map[string]string{}
	maps.Copy(metadata, cfg.Metadata)
	delete(metadata, probeKey)
	cfg.Metadata = metadata
	return cfg
}

func (s *store) configure(ctx context.Context, cfg jetstream.StreamConfig) (info *jetstream.StreamInfo, err error) {
	err = s.retry(ctx, func(ctx context.Context) (err error) {
		info, err = infoOf(s.js.UpdateStream(ctx, cfg))
		return err
	})
	return info, err
}

func isOverLimit(err error) bool {
	const (
		accountExceeded   jetstream.ErrorCode = 10002
		storageExceeded   jetstream.ErrorCode = 10047
		maxStreamExceeded jetstream.ErrorCode = 10122
	)
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && (api.ErrorCode == accountExceeded || api.ErrorCode == storageExceeded || api.ErrorCode == maxStreamExceeded)
}
