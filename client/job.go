package client

import "time"

// Job is a submitted problem at one moment.
type Job struct {
	ID      string      `json:"id"`
	State   State       `json:"state"`
	Problem ProblemInfo `json:"problem"`
	// Name and Priority are those of its [Submission].
	Name     string   `json:"name"`
	Priority Priority `json:"priority"`
	// Description says in a line what the job is.
	Description string `json:"description"`

	CreatedAt time.Time `json:"created_at"`
	// StartedAt, of the latest attempt, and FinishedAt are zero until they happen.
	StartedAt  time.Time `json:"started_at"`
	FinishedAt time.Time `json:"finished_at"`
	// Attempts counts its starts. More than 1 follows an interruption.
	Attempts        int  `json:"attempts"`
	CancelRequested bool `json:"cancel_requested"`

	// Progress is nil until the solve reports some.
	Progress *Progress `json:"progress"`
	// Summary is nil until there is a result.
	Summary *Summary `json:"summary"`
	// Error is why it failed.
	Error string `json:"error"`
	// Callback is nil unless its [Submission] had one.
	Callback *Callback `json:"callback"`
}

// Priority orders the waiting jobs of one API key's name.
type Priority string

// The priorities.
const (
	PriorityHigh   Priority = "high"
	PriorityNormal Priority = "normal"
	PriorityLow    Priority = "low"
)

// Callback is what has come of posting the ended job to a URL.
type Callback struct {
	URL string `json:"url"`
	// State is "pending", "delivered" or "failed".
	State    string `json:"state"`
	Attempts int    `json:"attempts"`
	// Error is why the latest try failed.
	Error string `json:"error"`
}

// State is where a job is in its life.
type State string

// The states.
const (
	JobQueued  State = "queued"
	JobRunning State = "running"
	// JobSucceeded means that there is a result, whose Status says whether it converged.
	JobSucceeded State = "succeeded"
	JobFailed    State = "failed"
	JobCanceled  State = "canceled"
)

// Ended reports whether the state is final.
func (s State) Ended() bool { return s == JobSucceeded || s == JobFailed || s == JobCanceled }

// ProblemInfo is the gist of a job's problem. That of a [Quadratic] has the Loss "quadratic".
type ProblemInfo struct {
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`
	Loss    Loss   `json:"loss"`
	Method  Method `json:"method"`
}

// Progress describes a running solve.
type Progress struct {
	// Iteration counts over all solutions so far.
	Iteration int
	// Objective, Optimality and Gamma are the latest iterate's, or NaN if not finite.
	Objective, Optimality, Gamma float64
	// Done of Total solutions are finished.
	Done, Total int
}

// Summary is the gist of a job's result.
type Summary struct {
	Status     Status
	Iterations int
	Duration   time.Duration
}
