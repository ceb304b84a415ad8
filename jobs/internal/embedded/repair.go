package embedded

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	repairInterval = time.Second
	// repairSpace is the free disk below which a new server would only fail again.
	repairSpace = 4 << 20
)

// WriteError returns why the server cannot write, or nil if it can.
func (s *Server) WriteError() error { return s.log.writeError() }

// supervise keeps the ballast, and replaces the server after a failed write, until
// ctx ends. NATS never writes to such a stream again, even once the disk has room.
func (s *Server) supervise(ctx context.Context) {
	ticker := time.NewTicker(repairInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if err := s.trimBallast(); err != nil {
			s.log.Debugf("cannot keep the ballast: %v", err) // This would come every second.
		}
		if s.WriteError() == nil {
			continue
		}
		if free, total := DiskSpace(s.dir); total > 0 && free < repairSpace {
			continue
		}
		if err := s.repair(ctx); err != nil && ctx.Err() == nil {
			s.log.setWriteError(err)
			s.log.Errorf("cannot reopen storage: %v", err)
		}
	}
}

// repair starts a new server on the same data. Conn reconnects by itself.
func (s *Server) repair(ctx context.Context) error {
	js, err := jetstream.New(s.Conn)
	if err != nil {
		return err
	}
	// After a repair that failed, the list from before it stands.
	if s.lost == nil {
		if s.lost, err = memoryConsumers(ctx, js); err != nil {
			return err
		}
	}
	s.stopServer()
	s.log.reset()
	if err := s.startServer(); err != nil {
		return err
	}
	for _, consumer := range s.lost {
		if _, err := js.CreateOrUpdateConsumer(ctx, consumer.Stream, consumer.Config); err != nil {
			return fmt.Errorf("restore consumer %s: %w", consumer.Name, err)
		}
	}
	s.lost = nil
	s.log.Warnf("storage was reopened after a failed write")
	return nil
}

// memoryConsumers lists the durable consumers that would go with the server.
func memoryConsumers(ctx context.Context, js jetstream.JetStream) (found []*jetstream.ConsumerInfo, err error) {
	names := js.StreamNames(ctx)
	for name := range names.Name() {
		stream, streamErr := js.Stream(ctx, name)
		if streamErr != nil {
			err = errors.Join(err, streamErr)
			continue
		}
		consumers := stream.ListConsumers(ctx)
		for info := range consumers.Info() {
			if info.Config.Durable != "" && info.Config.MemoryStorage {
				found = append(found, info)
			}
		}
		err = errors.Join(err, consumers.Err())
	}
	if err = errors.Join(err, names.Err()); err != nil {
		return nil, fmt.Errorf("list the consumers: %w", err)
	}
	return found, nil
}
