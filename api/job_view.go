package api

import (
	"encoding/json"
	"math"
	"time"

	"github.com/twometric/twometric/internal/runner"
	"github.com/twometric/twometric/jobs"
)

// jobView is a job as clients see it: the schema Job of openapi.yaml.
type jobView struct {
	ID              string          `json:"id"`
	State           jobs.State      `json:"state"`
	Name            string          `json:"name,omitempty"`
	Priority        jobs.Priority   `json:"priority"`
	CreatedAt       time.Time       `json:"created_at"`
	StartedAt       time.Time       `json:"started_at,omitzero"`
	FinishedAt      time.Time       `json:"finished_at,omitzero"`
	Attempts        int             `json:"attempts"`
	CancelRequested bool            `json:"cancel_requested,omitempty"`
	Description     string          `json:"description,omitempty"`
	Problem         runner.Gist     `json:"problem,omitzero"`
	Progress        *progressView   `json:"progress,omitempty"`
	Summary         json.RawMessage `json:"summary,omitempty"`
	Error           string          `json:"error,omitempty"`
	Callback        *callbackView   `json:"callback,omitempty"`
}

type callbackView struct {
	URL      string             `json:"url"`
	State    jobs.DeliveryState `json:"state"`
	Attempts int                `json:"attempts"`
	Error    string             `json:"error,omitempty"`
}

type progressView struct {
	Iteration  int      `json:"iteration"`
	Objective  *float64 `json:"objective"`
	Optimality *float64 `json:"optimality"`
	Gamma      *float64 `json:"gamma"`
	Done       int      `json:"done"`
	Total      int      `json:"total"`
}

func viewOf(job jobs.Job) jobView {
	view := jobView{
		ID:              job.ID,
		State:           job.State,
		Name:            job.Name,
		Priority:        job.Priority,
		CreatedAt:       job.Created.UTC(),
		StartedAt:       job.Started.UTC(),
		FinishedAt:      job.Finished.UTC(),
		Attempts:        job.Attempts,
		CancelRequested: job.CancelRequested,
		Summary:         job.Summary,
		Error:           job.Error,
	}
	view.Problem, view.Description = runner.Describe(job)
	if job.Callback != "" {
		view.Callback = &callbackView{job.Callback, job.Delivery.State, job.Delivery.Attempts, job.Delivery.Error}
	}
	if p := job.Progress; p != nil {
		view.Progress = &progressView{
			Iteration:  p.Iteration,
			Objective:  finite(p.Objective),
			Optimality: finite(p.Optimality),
			Gamma:      finite(p.Gamma),
			Done:       p.Done,
			Total:      p.Total,
		}
	}
	return view
}

// finite turns the numbers that JSON lacks into null.
func finite(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// orNull turns the cursor after the last page into null.
func orNull(cursor string) *string {
	if cursor == "" {
		return nil
	}
	return &cursor
}
