package client

import "testing"

func TestASubmissionReachesItsJob(t *testing.T) {
	ctx, c := t.Context(), start(t, Hooks{})
	job := must(c.SubmitAs(ctx, Submission{Name: "a & b?", Priority: PriorityHigh}, small, Options{}))
	if job.Name != "a & b?" || job.Priority != PriorityHigh || job.Callback != nil {
		t.Errorf("got %+v", job)
	}
	_, err := c.SubmitAs(ctx, Submission{Callback: c.config.URL}, small, Options{})
	wantRefusal(t, err, 422, "callback", "-callback-hosts")
}
