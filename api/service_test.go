package api

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/twometric/twometric"
	"github.com/twometric/twometric/jobs"
)

func TestServesItsDocument(t *testing.T) {
	if got := start(t, hooks{}).call(200, "GET /openapi.yaml", ""); string(got.body) != twometric.OpenAPI() {
		t.Error("the document differs from openapi.yaml")
	}
}

func TestHTTPMetricsGoByRoutePattern(t *testing.T) {
	s := start(t, hooks{})
	for i := range 3 {
		s.call(404, "GET /v1/jobs/"+uuid.NewString(), "")
		s.call(404, fmt.Sprintf("METHOD%d /path%d", i, i), "")
	}
	s.call(200, "GET /healthz", "")
	s.Close() // A request is counted after its answer.
	const want = `# HELP twometric_http_requests_total Requests answered; code 499 if the client left first.
# TYPE twometric_http_requests_total counter
twometric_http_requests_total{code="200",route="GET /healthz"} 1
twometric_http_requests_total{code="404",route="GET /v1/jobs/{id}"} 3
twometric_http_requests_total{code="404",route="unmatched"} 3
`
	must(t, testutil.GatherAndCompare(s.registry, strings.NewReader(want), "twometric_http_requests_total"))
	if problems, err := testutil.GatherAndLint(s.registry); err != nil || len(problems) > 0 {
		t.Errorf("problems %v, error %v", problems, err)
	}
}

func TestSolverMetricsCountJobsAndDirectSolves(t *testing.T) {
	s := start(t, hooks{})
	direct := decoded[result](s.call(200, "POST /v1/solve", small))
	path := s.submit(smallWith(t, `"gamma": 0.1`))
	s.state(jobs.Succeeded, "GET "+path+"?wait=60")
	stored := decoded[result](s.call(200, "GET "+path+"/result", ""))
	s.call(200, "GET /metrics", "").mentions(
		`twometric_solves_total{method="auto",status="converged"} 2`+"\n",
		fmt.Sprintf(`twometric_solver_iterations_total{method="auto"} %d`+"\n", direct.Iterations+stored.Iterations),
		fmt.Sprintf(`twometric_solver_backtracks_total{method="auto"} %d`+"\n", direct.Backtracks+stored.Backtracks),
	)
}
