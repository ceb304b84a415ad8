package api

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/twometric/twometric"
	"github.com/twometric/twometric/jobs"
)

const readinessTimeout = 2 * time.Second

func health(w *response, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, struct {
		Status string `json:"status"`
	}{"ok"})
}

func (s *server) readiness(w *response, r *http.Request) error {
	if s.stopping.Err() != nil {
		return errStopping
	}
	ctx, cancel := context.WithTimeout(r.Context(), readinessTimeout)
	defer cancel()
	if err := s.Jobs.Ready(ctx); err != nil {
		return errors.Join(jobs.ErrUnavailable, err)
	}
	return health(w, r)
}

func (s *server) scraper() handler {
	return infallible(promhttp.HandlerFor(s.Registry, promhttp.HandlerOpts{
		ErrorLog:      slog.NewLogLogger(s.Logger.Handler(), slog.LevelError),
		ErrorHandling: promhttp.ContinueOnError,
	}))
}

// infallible adapts a handler that writes its own errors.
func infallible(h http.Handler) handler {
	return func(w *response, r *http.Request) error {
		h.ServeHTTP(w, r)
		return nil
	}
}

func openAPI(w *response, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, err := io.WriteString(w, twometric.OpenAPI())
	return err
}
