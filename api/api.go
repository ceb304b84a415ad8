package api

import (
	"cmp"
	"context"
	"iter"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// Solver takes valid problems and gives results. Its methods are called
// concurrently, and own req once called.
type Solver interface {
	// Solve solves now. When ctx ends it returns soon, with an error or the best point.
	Solve(ctx context.Context, req *request.Request) (report.Report, error)
	// Submit returns once the job is durable. The key may be empty.
	Submit(ctx context.Context, owner, idempotencyKey string, req *request.Request) (jobs.Job, error)
	// Result returns the job even with [jobs.ErrNoResult].
	Result(ctx context.Context, owner, id string) (jobs.Job, report.Report, error)
}

// Jobs follows and manages submitted jobs, as the same methods of [jobs.Queue] do.
type Jobs interface {
	Get(ctx context.Context, owner, id string) (jobs.Job, error)
	Wait(ctx context.Context, owner, id string, timeout time.Duration) (jobs.Job, error)
	Watch(ctx context.Context, owner, id string) iter.Seq2[jobs.Job, error]
	List(ctx context.Context, filter jobs.Filter) (jobs.Page, error)
	Cancel(ctx context.Context, owner, id string) (jobs.Job, error)
	Delete(ctx context.Context, owner, id string) error
	Ready(ctx context.Context) error
}

// Config sets up the API. Solver, Jobs and Registry are required.
type Config struct {
	Solver Solver
	Jobs   Jobs
	// Registry gains the HTTP metrics, and is what /metrics serves.
	Registry *prometheus.Registry
	// Logger defaults to slog.Default. Each request is logged at the debug level.
	Logger *slog.Logger
	// MaxBodyBytes bounds a request's body. The default is 1 GiB.
	MaxBodyBytes int64
	// StallTimeout is how long a client may take over each 64 KiB of a body or an
	// answer. It stands in for the ReadTimeout and WriteTimeout of [http.Server],
	// which would cut off large uploads and long waits. The default is a minute.
	StallTimeout time.Duration
}

type server struct {
	Config
	stopping context.Context
	limits   request.Limits
	metrics  httpMetrics
}

// New returns the handler of every route.
//
// When stopping ends, /readyz fails and waits and event streams end, so that
// they do not delay a shutdown; other requests go on. A request whose own
// context ends with the cause [http.ErrServerClosed] is told to try again.
func New(stopping context.Context, cfg Config) http.Handler {
	cfg.Logger = cmp.Or(cfg.Logger, slog.Default())
	cfg.StallTimeout = cmp.Or(cfg.StallTimeout, time.Minute)
	s := &server{Config: cfg, stopping: stopping, limits: request.DefaultLimits(), metrics: newHTTPMetrics(cfg.Registry)}
	s.limits.BodyBytes = cmp.Or(cfg.MaxBodyBytes, s.limits.BodyBytes)
	return s.routes()
}
