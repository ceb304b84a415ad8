package main

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"testing"
	"time"
)

// closeSignal tells when a shutdown has stopped taking connections.
type closeSignal struct {
	net.Listener
	closed chan struct{}
}

func (l closeSignal) Close() error {
	defer close(l.closed)
	return l.Listener.Close()
}

func TestShutdownFinishesRequestsOrInterruptsThem(t *testing.T) {
	for name, c := range map[string]struct {
		grace time.Duration
		work  func(request context.Context) string
		want  string
	}{
		"within the grace": {time.Minute, func(request context.Context) string {
			if request.Err() != nil {
				return "interrupted"
			}
			return "finished"
		}, "finished"},
		"past the grace": {time.Millisecond, func(request context.Context) string {
			<-request.Done()
			return context.Cause(request).Error()
		}, http.ErrServerClosed.Error()},
	} {
		t.Run(name, func(t *testing.T) {
			plain, err := net.Listen("tcp", "127.0.0.1:0")
			must(t, err)
			listener := closeSignal{plain, make(chan struct{})}
			stopping, signal := context.WithCancel(t.Context())
			defer signal()
			handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				signal()
				<-listener.closed
				_, _ = io.WriteString(w, c.work(r.Context()))
			})
			served := make(chan error, 1)
			go func() { served <- serve(stopping, listener, handler, c.grace, slog.New(slog.DiscardHandler)) }()

			if got := string(instance{t: t, url: "http://" + plain.Addr().String()}.call("/", "")); got != c.want {
				t.Errorf("the answer is %q, want %q", got, c.want)
			}
			must(t, <-served)
		})
	}
}
