package main

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"
)

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	// lastWords is how long an interrupted request has to send its answer.
	lastWords = 2 * time.Second
)

// serve answers requests until stopping ends, and then stops in three steps:
// it takes no new request, interrupts those that outlast grace, and closes the
// connections of any that still remain.
func serve(stopping context.Context, listener net.Listener, handler http.Handler, grace time.Duration, log *slog.Logger) error {
	requests, interrupt := context.WithCancelCause(context.Background())
	defer interrupt(http.ErrServerClosed)
	// The handler times out bodies and answers by their pace, not their length.
	server := &http.Server{
		Handler:           handler,
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: headerTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	served := make(chan error, 1)
	go func() { served <- server.Serve(listener) }()
	select {
	case err := <-served:
		return errors.Join(err, server.Close())
	case <-stopping.Done():
	}

	log.Info("stopping", "grace", grace.String())
	timer := time.AfterFunc(grace, func() { interrupt(http.ErrServerClosed) })
	defer timer.Stop()
	ctx, cancel := context.WithTimeout(context.Background(), grace+lastWords)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		log.Warn("closing connections that are still in use", "error", err)
		return server.Close()
	}
	return nil
}
