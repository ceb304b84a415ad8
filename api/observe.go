package api

import (
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/twometric/twometric/internal/metrics"
)

// httpMetrics are labelled by route pattern, never by a request's own method or
// path, so the labels stay a closed set.
type httpMetrics struct {
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
	inFlight prometheus.Gauge
}

func newHTTPMetrics(registry prometheus.Registerer) httpMetrics {
	with := promauto.With(registry)
	return httpMetrics{
		requests: with.NewCounterVec(prometheus.CounterOpts{
			Name: "twometric_http_requests_total",
			Help: "Requests answered; code 499 if the client left first.",
		}, []string{"route", "code"}),
		seconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "twometric_http_request_duration_seconds",
			Help:    "Time from a request's headers to the end of its answer, waits and streams included.",
			Buckets: metrics.SecondsBuckets(),
		}, []string{"route"}),
		inFlight: with.NewGauge(prometheus.GaugeOpts{
			Name: "twometric_http_requests_in_flight",
			Help: "Requests being answered.",
		}),
	}
}

// observe records a finished request in the metrics and the debug log.
func (s *server) observe(route string, w *response, r *http.Request, start time.Time) {
	elapsed := time.Since(start)
	s.metrics.inFlight.Dec()
	s.metrics.requests.WithLabelValues(route, strconv.Itoa(w.status)).Inc()
	s.metrics.seconds.WithLabelValues(route).Observe(elapsed.Seconds())
	s.Logger.LogAttrs(r.Context(), slog.LevelDebug, "request",
		slog.String("method", r.Method), slog.String("path", r.URL.Path),
		slog.Int("status", w.status), slog.Float64("seconds", elapsed.Seconds()))
}
