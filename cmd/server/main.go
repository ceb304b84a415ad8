package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/twometric/twometric/api"
	"github.com/twometric/twometric/internal/metrics"
	"github.com/twometric/twometric/internal/runner"
	"github.com/twometric/twometric/jobs"
)

// handBackTimeout bounds the return of running jobs to the queue.
const handBackTimeout = 10 * time.Second

func main() {
	s, err := parseSettings(os.Args[1:], os.Getenv, os.Stdout)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		exit(2, err)
	}
	stopping, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(stopping, restoreSignals) // A second signal ends the process at once.
	if err := run(stopping, s, os.Stdout, os.Stderr); err != nil {
		exit(1, err)
	}
}

func exit(code int, err error) {
	fmt.Fprintln(os.Stderr, "twometric:", err)
	os.Exit(code)
}

// run serves until stopping ends. Storage opens before the first request is
// read and closes after the last is answered.
func run(stopping context.Context, s settings, stdout, stderr io.Writer) (err error) {
	log := s.logger(stderr)
	address, err := listenAddress(s)
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return fmt.Errorf("%w; -listen sets another address", err)
	}
	defer listener.Close()

	registry := metrics.NewRegistry()
	solver := runner.New(runner.Config{
		Metrics:          metrics.NewSolver(registry),
		Logger:           log,
		MatrixCacheBytes: s.matrixCacheBytes,
		ResultEntries:    int64(s.limits.ResultEntries),
	})
	queue, err := jobs.Open(stopping, jobs.Config{
		DataDir:          s.dataDir,
		Runner:           solver.RunJob,
		Workers:          s.workers,
		ObserveQueueWait: metrics.QueueWait(registry),
		Logger:           log,
	})
	if err != nil {
		return fmt.Errorf("open the job queue: %w", err)
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.Background(), handBackTimeout)
		defer cancel()
		err = errors.Join(err, queue.Close(ctx))
		log.Info("stopped")
	}()
	metrics.QueueDepth(registry, queue.Stats)

	dispatcher := runner.NewDispatcher(solver, queue)
	handler := api.New(stopping, api.Config{
		Solver:   dispatcher,
		Matrices: dispatcher,
		Jobs:     queue,
		Registry: registry,
		Logger:   log,
		Limits:   s.limits,
	})
	log.Info("started", "address", listener.Addr().String(), "data_dir", s.dataDir, "workers", s.workers)
	fmt.Fprint(stdout, greeting(*listener.Addr().(*net.TCPAddr)))
	return serve(stopping, listener, handler, s.shutdownTimeout, log)
}
