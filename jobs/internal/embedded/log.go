package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
)

// logAdapter passes the server's log to slog. Notices are mostly a start-up
// banner, so they rank as debug.
type logAdapter struct {
	log *slog.Logger

	mu           sync.Mutex
	fatal, write error
}

func (a *logAdapter) Tracef(format string, v ...any)  { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Debugf(format string, v ...any)  { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Noticef(format string, v ...any) { a.logf(slog.LevelDebug, format, v) }
func (a *logAdapter) Warnf(format string, v ...any)   { a.logf(slog.LevelWarn, format, v) }

// Errorf is the server's only way to say at once that a stream has stopped writing.
func (a *logAdapter) Errorf(format string, v ...any) {
	a.logf(slog.LevelError, format, v)
	if text := fmt.Sprintf(format, v...); strings.Contains(strings.ToLower(text), "critical write error") {
		a.setWriteError(errors.New(text))
	}
}

func (a *logAdapter) setWriteError(err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.write = err
}

func (a *logAdapter) writeError() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.write
}

// reset forgets the failures of a server that has stopped.
func (a *logAdapter) reset() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.fatal, a.write = nil, nil
}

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
