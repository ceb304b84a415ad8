package runner

import (
	"context"
	"errors"
	"runtime"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// leastPlannedThreads is how many folds or columns of a batch a job has memory
// for, if the budget allows. Its worker may have more CPUs than this node.
const leastPlannedThreads = 8

// shapesOf takes the shapes of the matrices that req only names from stored, by field.
func shapesOf(req *request.Request, stored map[string]engine.Shape) (a, batch engine.Shape) {
	p := &req.Problem
	a, batch = p.A.Shape(), p.BBatch.Shape()
	if p.Quadratic != nil {
		a = p.Quadratic.Q.Shape()
	}
	for field, shape := range stored {
		switch field {
		case "b_batch":
			batch = shape
		case "A", "quadratic.Q":
			a = shape
		}
	}
	return a, batch
}

func estimateOf(req *request.Request, stored map[string]engine.Shape, threads int) engine.Memory {
	options := req.Options
	options.Threads = threads
	a, batch := shapesOf(req, stored)
	need := engine.EstimateMemory(req.Problem, options, a, batch)
	unseen := constraintBytes(stored[request.ConstraintMatrix])
	return engine.Memory{Least: need.Least + unseen, Usual: need.Usual + unseen, Most: need.Most + unseen}
}

// constraintBytes is what a solve needs for constraints that the engine's estimate
// cannot see, since their matrix is not loaded.
func constraintBytes(a engine.Shape) int64 {
	const copies, perRow = 6, 400
	perEntry := int64(8)
	if a.Sparse {
		perEntry += 4
	}
	return copies*perEntry*int64(a.Entries) + perRow*int64(a.Rows)
}

// reservation returns the memory to set aside for a solve, which is then its
// budget: the usual amount, or more as far as that is within one worker's share.
func (r *Runner) reservation(need engine.Memory) (int64, error) {
	switch {
	case r.memoryBytes == 0:
		return need.Most, nil
	case need.Least > r.memoryBytes:
		return 0, fault.TooLargef("the solve needs %d bytes of memory, but this server has %d for solves; "+
			"send a smaller problem, or leave out options.metric if it is newton", need.Least, r.memoryBytes)
	}
	return min(max(need.Usual, min(need.Most, r.memoryBytes/r.workers)), r.memoryBytes), nil
}

// plan returns a job's memory reservation and description.
func (d *Dispatcher) plan(ctx context.Context, owner string, req *request.Request) (s jobs.Submission, err error) {
	stored := map[string]engine.Shape{}
	for field, id := range req.MatrixIDs {
		m, err := d.Matrix(ctx, owner, id)
		if errors.Is(err, jobs.ErrNoInput) {
			return s, nil // No job can come of it, but the queue may know it as a repeat.
		}
		if err != nil {
			return s, err
		}
		stored[field] = engine.Shape{Rows: m.Shape[0], Columns: m.Shape[1], Entries: m.Entries, Sparse: m.Sparse}
	}
	a, batch := shapesOf(req, stored)
	if s.Description, err = describeProblem(req, a, batch); err != nil {
		return s, err
	}
	s.MemoryBytes, err = d.runner.reservation(estimateOf(req, stored, max(runtime.GOMAXPROCS(0), leastPlannedThreads)))
	return s, err
}
