// Package embedded runs a private NATS JetStream server inside the process.
package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// readyTimeout starts after recovery of the stored data, which Start awaits.
	readyTimeout = 30 * time.Second
	// maxStore is beyond any disk. Left alone, NATS takes 75% of the free space as
	// its limit, and there refuses the very writes that would delete something.
	maxStore = 1 << 60
	// compactInterval is how soon the gaps that deletes leave in a block are freed.
	compactInterval = 15 * time.Second
	reconnectWait   = 100 * time.Millisecond
)

// Server is a running server and the one connection to it.
type Server struct {
	Conn *nats.Conn

	dir    string
	log    *logAdapter
	server atomic.Pointer[server.Server]
	lock   *flock.Flock

	stopSupervisor context.CancelFunc
	supervisor     sync.WaitGroup
	lost           []*jetstream.ConsumerInfo // What a repair has yet to restore.
}

// Start locks dir and serves the data in it, with no port and every write synced.
func Start(dir string, log *slog.Logger) (*Server, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("create the data folder: %w", err)
	}
	// The kernel drops the lock when the process dies, so none is ever stale.
	s := &Server{dir: dir, log: &logAdapter{log: log.With("component", "nats")}, lock: flock.New(filepath.Join(dir, "lock"))}
	locked, err := s.lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data folder %s: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("the data folder %s is in use by another process; stop it or choose another folder", dir)
	}
	if err := s.serve(); err != nil {
		return nil, errors.Join(fmt.Errorf("start storage in %s: %w", dir, err), s.Close())
	}
	return s, nil
}

func (s *Server) serve() (err error) {
	if err := s.startServer(); err != nil {
		return err
	}
	s.Conn, err = nats.Connect("",
		nats.InProcessServer(s),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(reconnectWait),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { s.log.Warnf("client: %v", err) }))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.stopSupervisor = cancel
	s.supervisor.Go(func() { s.supervise(ctx) })
	return nil
}

func (s *Server) startServer() error {
	started, err := server.NewServer(&server.Options{
		ServerName:        "embedded",
		DontListen:        true,
		NoSigs:            true,
		JetStream:         true,
		JetStreamMaxStore: maxStore,
		StoreDir:          s.dir,
		SyncAlways:        true,
		SyncInterval:      compactInterval,
	})
	if err != nil {
		return err
	}
	// Conn may reach it only once it has started, so that no request finds a stream missing.
	defer s.server.Store(started)
	started.SetLoggerV2(s.log, false, false, false)
	started.Start()
	if err := s.log.fatalError(); err != nil {
		return err
	}
	if !started.ReadyForConnections(readyTimeout) {
		return fmt.Errorf("the server was not ready within %v", readyTimeout)
	}
	return nil
}

func (s *Server) stopServer() {
	if running := s.server.Swap(nil); running != nil {
		running.Shutdown()
		running.WaitForShutdown()
	}
}

// InProcessConn connects to the server that is running now.
func (s *Server) InProcessConn() (net.Conn, error) {
	running := s.server.Load()
	if running == nil {
		return nil, errors.New("the server is not running")
	}
	return running.InProcessConn()
}

// Close stops the server and unlocks its folder.
func (s *Server) Close() error {
	if s.Conn != nil {
		s.stopSupervisor()
		s.supervisor.Wait()
		s.Conn.Close()
	}
	s.stopServer()
	return s.lock.Unlock()
}
