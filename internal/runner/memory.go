package runner

import (
	"context"
	"errors"
	"runtime"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/footprint"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// leastPlannedThreads is how many folds or columns of a batch a job has memory
// for, if the budget allows. Its worker may have more CPUs than this node.
const leastPlannedThreads = 8

func estimateOf(req *request.Request, stored map[string]footprint.Shape) footprint.Estimate {
	a, batch := shapesOf(req, stored)
	return footprint.Of(&req.Problem, req.Options, a, batch)
}

// shapesOf takes the shapes of the matrices that req only names from stored, by field.
func shapesOf(req *request.Request, stored map[string]footprint.Shape) (a, batch footprint.Shape) {
	p := &req.Problem
	a, batch = footprint.ShapeOf(p.A), footprint.ShapeOf(p.BBatch)
	if p.Quadratic != nil {
		a = footprint.ShapeOf(p.Quadratic.Q)
	}
	for field, shape := range stored {
		if field == "b_batch" {
			batch = shape
		} else {
			a = shape
		}
	}
	return a, batch
}

// reservation returns the memory to set aside for a solve: enough for that many
// threads, or for as many as the budget allows.
func (r *Runner) reservation(e footprint.Estimate, threads int) (int64, error) {
	if r.memoryBytes == 0 {
		return e.Bytes(threads), nil
	}
	if least := e.Bytes(1); least > r.memoryBytes {
		return 0, fault.TooLargef("the solve may need %d bytes of memory, but this server has %d for solves; "+
			"send a smaller problem, or set options.metric to lbfgs, which keeps no Hessian", least, r.memoryBytes)
	}
	return e.Bytes(e.Threads(threads, r.memoryBytes)), nil
}

// plan returns a job's memory reservation and description.
func (d *Dispatcher) plan(ctx context.Context, owner string, req *request.Request) (s jobs.Submission, err error) {
	stored := map[string]footprint.Shape{}
	for field, id := range req.MatrixIDs {
		m, err := d.Matrix(ctx, owner, id)
		if errors.Is(err, jobs.ErrNoInput) {
			return s, nil // No job can come of it, but the queue may know it as a repeat.
		}
		if err != nil {
			return s, err
		}
		stored[field] = footprint.Shape{Rows: m.Shape[0], Columns: m.Shape[1], Entries: m.Entries, Sparse: m.Sparse}
	}
	a, _ := shapesOf(req, stored)
	if s.Description, err = describeProblem(req, a); err != nil {
		return s, err
	}
	s.MemoryBytes, err = d.runner.reservation(estimateOf(req, stored), max(runtime.GOMAXPROCS(0), leastPlannedThreads))
	return s, err
}

// keepWithin lowers req's threads to what its reservation pays for. A job stored
// without a reservation is left alone.
func keepWithin(req *request.Request, e footprint.Estimate, reserved int64) {
	available := runtime.GOMAXPROCS(0)
	if threads := e.Threads(available, reserved); reserved > 0 && threads < available {
		req.Options.Threads = threads
	}
}
