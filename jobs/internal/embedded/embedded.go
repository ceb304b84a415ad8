// Package embedded runs a private NATS JetStream server inside the process.
package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// readyTimeout starts after recovery of the stored data, which Start awaits.
const readyTimeout = 30 * time.Second

// Server is a running server and the one connection to it.
type Server struct {
	Conn *nats.Conn

	server *server.Server
	lock   *flock.Flock
}

// Start locks dir and serves the data in it, with no port and every write synced.
func Start(dir string, log *slog.Logger) (*Server, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("create the data folder: %w", err)
	}
	// The kernel drops the lock when the process dies, so none is ever stale.
	s := &Server{lock: flock.New(filepath.Join(dir, "lock"))}
	locked, err := s.lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data folder %s: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("the data folder %s is in use by another process; stop it or choose another folder", dir)
	}
	if err := s.serve(dir, log); err != nil {
		return nil, errors.Join(fmt.Errorf("start storage in %s: %w", dir, err), s.Close())
	}
	return s, nil
}

func (s *Server) serve(dir string, log *slog.Logger) (err error) {
	s.server, err = server.NewServer(&server.Options{
		ServerName: "embedded",
		DontListen: true,
		NoSigs:     true,
		JetStream:  true,
		StoreDir:   dir,
		SyncAlways: true,
	})
	if err != nil {
		return err
	}
	adapter := &logAdapter{log: log.With("component", "nats")}
	s.server.SetLoggerV2(adapter, false, false, false)
	s.server.Start()
	if err := adapter.fatalError(); err != nil {
		return err
	}
	if !s.server.ReadyForConnections(readyTimeout) {
		return fmt.Errorf("the server was not ready within %v", readyTimeout)
	}
	s.Conn, err = nats.Connect("",
		nats.InProcessServer(s.server),
		nats.MaxReconnects(-1),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { adapter.Warnf("client: %v", err) }))
	return err
}

// Close stops the server and unlocks its folder.
func (s *Server) Close() error {
	if s.Conn != nil {
		s.Conn.Close()
	}
	if s.server != nil {
		s.server.Shutdown()
		s.server.WaitForShutdown()
	}
	return s.lock.Unlock()
}

// logAdapter passes the server's log to slog. Notices are mostly a start-up
// banner, so they rank as debug.
type logAdapter struct {
	log *slog.Logger

	mu    sync.Mutex
	fatal error
}

func (a *logAdapter) Tracef(format string, v ...any)  { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Debugf(format string, v ...any)  { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Noticef(format string, v ...any) { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Warnf(format string, v ...any)   { a.logf(slog.LevelWarn, format, v) }
func (a *logAdapter) Errorf(format string, v ...any)  { a.logf(slog.LevelError, format, v) }

// Fatalf is the server's only way to say why it could not start.
func (a *logAdapter) Fatalf(format string, v ...any) {
	a.logf(slog.LevelError, format, v)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.fatal = fmt.Errorf(format, v...)
}

func (a *logAdapter) fatalError() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.fatal
}

func (a *logAdapter) logf(level slog.Level, format string, v []any) {
	if ctx := context.Background(); a.log.Enabled(ctx, level) {
		a.log.Log(ctx, level, fmt.Sprintf(format, v...))
	}
}
