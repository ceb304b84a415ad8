package api

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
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

// BenchmarkOverhead sets a 20 × 10 solve beside a request that does nothing.
func BenchmarkOverhead(b *testing.B) {
	random := rand.New(rand.NewPCG(5, 6))
	var matrix [20][10]float64
	var targets [20]float64
	for i := range matrix {
		for j := range matrix[i] {
			matrix[i][j] = random.NormFloat64()
		}
		targets[i] = random.NormFloat64()
	}
	problem, err := json.Marshal(map[string]any{"A": matrix, "b": targets, "lower": 0})
	must(b, err)

	s := start(b, hooks{})
	for _, c := range []struct{ name, call, body string }{{"healthz", "GET /healthz", ""}, {"solve", "POST /v1/solve", string(problem)}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				response, err := s.Client().Do(s.request(c.call, c.body))
				must(b, err)
				_, err = io.Copy(io.Discard, response.Body)
				response.Body.Close()
				if err != nil || response.StatusCode != http.StatusOK {
					b.Fatalf("status %d, error %v", response.StatusCode, err)
				}
			}
		})
	}
}
