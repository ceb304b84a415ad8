package client

import (
	"encoding/json"
	"math"
	"time"
)

// Each wire type embeds a public one, and shadows the fields whose JSON differs.

// number reads null as NaN.
type number float64

func (n *number) UnmarshalJSON(text []byte) error {
	*n = number(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

func (n number) value() *float64 { return (*float64)(&n) }

func duration(seconds float64) time.Duration {
	return time.Duration(math.Round(seconds * float64(time.Second)))
}

func values[W wire[T], T any](list []W) (converted []T) {
	for _, w := range list {
		converted = append(converted, *w.value())
	}
	return converted
}

type wireResult struct {
	Result
	X         wireX            `json:"x"`
	ByClass   []wireClassFit   `json:"by_class"`
	Classes   []wireLabel      `json:"classes"`
	Seconds   float64          `json:"solve_seconds"`
	Trace     []wireTraceEntry `json:"trace"`
	Solutions []wireResult     `json:"solutions"`
	CV        *wireCV          `json:"cv"`
}

func (w wireResult) value() *Result {
	r := w.Result
	r.X, r.SparseX, r.Duration = w.X.dense, w.X.sparse, duration(w.Seconds)
	r.Trace, r.Solutions = values(w.Trace), values(w.Solutions)
	r.Classes, r.Labels = classesOf(w.Classes)
	for k, fit := range w.ByClass {
		r.ByClass = append(r.ByClass, fit.at(k))
	}
	if cv := w.CV; cv != nil {
		r.CV = &cv.CVResult
		r.CV.MeanLoss, r.CV.StandardError = values(cv.MeanLoss), values(cv.StandardError)
	}
	return &r
}

type wireClassFit struct {
	Class     wireLabel `json:"class"`
	X         wireX     `json:"x"`
	Intercept float64   `json:"intercept"`
}

// at takes the class's place, which stands for a text.
func (w wireClassFit) at(place int) ClassFit {
	fit := ClassFit{Class: float64(w.Class.number), X: w.X.dense, SparseX: w.X.sparse, Intercept: w.Intercept}
	if w.Class.text != nil {
		fit.Class, fit.Label = float64(place), *w.Class.text
	}
	return fit
}

type wireX struct {
	dense  []float64
	sparse *SparseVector
}

func (x *wireX) UnmarshalJSON(text []byte) error {
	if text[0] == '{' {
		return json.Unmarshal(text, &x.sparse)
	}
	return json.Unmarshal(text, &x.dense)
}

type wireTraceEntry struct {
	TraceEntry
	Objective  number  `json:"objective"`
	Optimality number  `json:"optimality"`
	Seconds    float64 `json:"seconds"`
}

func (w wireTraceEntry) value() *TraceEntry {
	e := w.TraceEntry
	e.Objective, e.Optimality, e.Elapsed = float64(w.Objective), float64(w.Optimality), duration(w.Seconds)
	return &e
}

type wireCV struct {
	CVResult
	MeanLoss      []number `json:"mean_loss"`
	StandardError []number `json:"standard_error"`
}

type wireJob struct {
	Job
	Progress *struct {
		Iteration, Done, Total       int
		Objective, Optimality, Gamma number
	} `json:"progress"`
	Summary *wireResult `json:"summary"`
}

func (w wireJob) value() *Job {
	job := w.Job
	if p := w.Progress; p != nil {
		job.Progress = &Progress{
			Iteration: p.Iteration, Done: p.Done, Total: p.Total,
			Objective: float64(p.Objective), Optimality: float64(p.Optimality), Gamma: float64(p.Gamma),
		}
	}
	if s := w.Summary; s != nil {
		job.Summary = &Summary{Status: s.Status, Iterations: s.Iterations, Duration: duration(s.Seconds)}
	}
	return &job
}

type wirePage struct {
	Jobs []wireJob
	Next string
}

func (p wirePage) contents() (jobs []*Job, next string) {
	for _, job := range p.Jobs {
		jobs = append(jobs, job.value())
	}
	return jobs, p.Next
}
