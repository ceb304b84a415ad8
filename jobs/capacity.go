package jobs

import (
	"context"
	"errors"
	"maps"
	"math"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// NATS tells max_file_store only to its system account. But it refuses a stream
// a MaxBytes that the server or the account could not honour, so the limit is
// found by asking for less and less. The stream of holds is the one asked for:
// it is tiny, and NATS drops whatever a stream holds beyond a new MaxBytes.
// A request gets one answer, so a smaller follower's refusal usually goes unheard.
const (
	// probeKey marks a MaxBytes as a probe's, and holds the one to go back to.
	probeKey = "twometric.probe"

	firstProbe = 64 << 30
	lastProbe  = 8 << 20

	probeInterval = 10 * time.Minute
	// urgentProbeInterval applies while the store is full or its limit unknown.
	urgentProbeInterval = time.Minute
)

// followCapacity learns an external server's limit, if it is time to.
// Only one goroutine calls it at a time.
func (s *store) followCapacity(ctx context.Context, maxStoredBytes int64) {
	age := time.Since(s.probed)
	if s.dataDir != "" || age < urgentProbeInterval ||
		age < probeInterval && s.unreserved.Load() > 0 && s.roomFor(ctx, 0).uploads > 0 {
		return
	}
	s.probed = time.Now()
	most := int64(math.MaxInt64 / 64) // NATS multiplies it by the replicas.
	if maxStoredBytes > 0 {
		most = max(firstProbe, 4*min(maxStoredBytes, most/4))
	}
	found, err := s.probe(ctx, most)
	if found > 0 {
		s.unreserved.Store(found)
	}
	if err != nil && ctx.Err() == nil {
		s.log.Warn("cannot learn how much NATS will store", "error", err)
	}
}

// probe returns what NATS would reserve, up to most and at worst an eighth short.
func (s *store) probe(ctx context.Context, most int64) (int64, error) {
	var info *jetstream.StreamInfo
	err := s.retry(ctx, func(ctx context.Context) error {
		stream, err := s.js.Stream(ctx, holdStream)
		if err == nil {
			info = stream.CachedInfo()
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	original := withoutProbe(info.Config)
	trial := original
	trial.Metadata = maps.Clone(original.Metadata)
	trial.Metadata[probeKey] = strconv.FormatInt(original.MaxBytes, 10)

	least := max(lastProbe, 2*int64(info.State.Bytes))
	for trial.MaxBytes = most; ; trial.MaxBytes -= trial.MaxBytes / 8 {
		err = s.configure(ctx, trial)
		if !isOverLimit(err) || trial.MaxBytes-trial.MaxBytes/8 < least {
			break
		}
	}
	// If this is cut short, the next probe of any node undoes the trial.
	restoreErr := s.configure(ctx, original)
	if err != nil {
		return 0, err
	}
	return trial.MaxBytes, restoreErr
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

func (s *store) configure(ctx context.Context, cfg jetstream.StreamConfig) error {
	return s.retry(ctx, func(ctx context.Context) error {
		_, err := s.js.UpdateStream(ctx, cfg)
		return err
	})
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
