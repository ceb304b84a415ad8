package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/twometric/twometric/engine"
)

// history is one method's progress on the LASSO.
type history struct {
	series
	options engine.Options
	status  engine.Status
	// elapsed is, by iteration, the least time that any run took to reach it.
	elapsed []time.Duration
	samples []sample
}

// sample is the error of the point returned after that many iterations.
type sample struct {
	iteration int
	error     float64
}

func (s study) lassoHistories(ctx context.Context) ([]*history, error) {
	l, err := s.newLasso(ctx)
	if err != nil {
		return nil, err
	}
	method := func(look series, method engine.Method, eta float64, budget int) *history {
		options := engine.Options{Method: method, Eta: eta, MaxIterations: budget, Threads: 1}
		if method == engine.Adaptive {
			options.Metric = engine.Newton // the paper's; the default may choose conjugate gradients
		}
		return &history{series: look, options: options}
	}
	histories := []*history{
		method(series{"auto", black, false}, engine.Auto, 0, 0),
		method(series{"adaptive, continuation", vermilion, false}, engine.Adaptive, 0.5, 0),
		method(series{"adaptive", vermilion, true}, engine.Adaptive, 1, 0),
		method(series{"FISTA, continuation", blue, false}, engine.FISTA, 0.5, s.budget),
		method(series{"FISTA", blue, true}, engine.FISTA, 1, s.budget),
		method(series{"proximal gradient, continuation", orange, false}, engine.ProximalGradient, 0.5, s.budget),
		method(series{"proximal gradient", orange, true}, engine.ProximalGradient, 1, s.budget),
	}
	// The methods take turns, so that a busy spell does not fall on one alone.
	for range s.rounds {
		for _, h := range histories {
			for start := time.Now(); len(h.elapsed) == 0 || time.Since(start) < s.turn; {
				if err := h.time(ctx, l); err != nil {
					return nil, fmt.Errorf("%s: %w", h.name, err)
				}
			}
		}
	}
	for _, h := range histories {
		if err := h.measureErrors(ctx, l); err != nil {
			return nil, fmt.Errorf("%s: %w", h.name, err)
		}
	}
	return histories, nil
}

// time makes one whole run. It uses Progress, since Trace costs some methods a gradient.
func (h *history) time(ctx context.Context, l *lasso) error {
	options, start := h.options, time.Now()
	options.Progress = func(p engine.Progress) {
		for len(h.elapsed) <= p.Iteration {
			h.elapsed = append(h.elapsed, math.MaxInt64)
		}
		h.elapsed[p.Iteration] = min(h.elapsed[p.Iteration], time.Since(start))
	}
	result, err := engine.Solve(ctx, l.problem, options)
	if err == nil {
		h.status = result.Status
	}
	return err
}

// measureErrors reruns the method with growing iteration limits. A run reports
// no x on its way, and under continuation its objective is that of another γ.
func (h *history) measureErrors(ctx context.Context, l *lasso) error {
	options := h.options
	for _, limit := range checkpoints(len(h.elapsed) - 1) {
		options.MaxIterations = limit
		result, err := engine.Solve(ctx, l.problem, options)
		if err != nil {
			return err
		}
		if result.Iterations != limit {
			return fmt.Errorf("a rerun ended after %d iterations, not %d", result.Iterations, limit)
		}
		h.samples = append(h.samples, sample{limit, l.errorAt(result.X)})
	}
	return nil
}

// checkpoints lists the iterations to sample, up to last: all of a short run,
// whose final steps show its rate, and a geometric grid of a long one.
func checkpoints(last int) (limits []int) {
	const short = 150
	for k := 1; k < last; k++ {
		limits = append(limits, k)
		if last > short {
			k += k / 3
		}
	}
	return append(limits, last)
}

func (h *history) milliseconds(iteration int) float64 { return 1e3 * h.elapsed[iteration].Seconds() }

func lassoTable(histories []*history) string {
	rows := []string{"| method | status | iterations | time (ms) | final error |", "| --- | --- | ---: | ---: | ---: |"}
	for _, h := range histories {
		last := h.samples[len(h.samples)-1]
		rows = append(rows, fmt.Sprintf("| %s | `%s` | %d | %.1f | %.0e |", h.name, h.status, last.iteration, h.milliseconds(last.iteration), last.error))
	}
	return strings.Join(rows, "\n") + "\n"
}
