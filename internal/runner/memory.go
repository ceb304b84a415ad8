package runner

import (
	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/jobs"
)

// leastPlannedThreads is how many folds or columns of a batch a job has memory
// for, if the budget allows. Its worker may have more CPUs than this node.
const leastPlannedThreads = 8

// mainShape is that of A or Q.
func mainShape(p *engine.Problem) engine.Shape {
	if p.Quadratic != nil {
		return p.Quadratic.Q.Shape()
	}
	return p.A.Shape()
}

// estimateOf takes a complete request.
func estimateOf(req *request.Request, threads int) engine.Memory {
	options := req.Options
	options.Threads = threads
	return engine.EstimateMemory(req.Problem, options, mainShape(&req.Problem), request.BatchOf(&req.Problem).Shape())
}

// reserveFor returns the memory to set aside for a solve on so many threads, which is then its budget.
func (r *Runner) reserveFor(req *request.Request, threads int) (int64, error) {
	return r.reservation(estimateOf(req, 1), estimateOf(req, threads))
}

// reservation takes a solve's needs on one thread and on all. The more it can do without
// some memory, the less of that it gets at the cost of others:
//
//	its least need             up to all the memory
//	its usual need, one fit    up to all but the reserve for small work
//	fits side by side          up to half of that, or one worker's part if that is more
//	all that it could use      up to one worker's part
func (r *Runner) reservation(one, all engine.Memory) (int64, error) {
	switch {
	case r.memoryBytes == 0:
		return all.Most, nil
	case one.Least > r.memoryBytes:
		return 0, fault.TooLargef("the solve needs %d bytes of memory, but this server has %d for solves; "+
			"send a smaller problem, or leave out options.metric if it is newton", one.Least, r.memoryBytes)
	}
	main := jobs.MainMemory(r.memoryBytes)
	return max(one.Least, min(one.Usual, main), min(all.Usual, main/2), min(all.Most, main/r.workers)), nil
}
