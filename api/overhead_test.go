package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"runtime"
	"testing"

	"github.com/twometric/twometric/internal/benchtest"
)

// gaussianNNLS returns a request with every number at full precision.
func gaussianNNLS(t testing.TB, rows, columns int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	vector := func(n int) (v []float64) {
		for range n {
			v = append(v, random.NormFloat64())
		}
		return v
	}
	var a [][]float64
	for range rows {
		a = append(a, vector(columns))
	}
	text, err := json.Marshal(map[string]any{"A": a, "b": vector(rows), "lower": 0})
	must(t, err)
	return text
}

// BenchmarkOverhead compares the rate of 20 × 10 solves with that of /healthz,
// over kept-alive loopback connections.
func BenchmarkOverhead(b *testing.B) {
	problem := gaussianNNLS(b, 20, 10)
	for _, clients := range []int{1, 16} {
		b.Run(fmt.Sprintf("clients=%d", clients), func(b *testing.B) {
			s := start(b, hooks{workers: runtime.GOMAXPROCS(0)})
			client := s.Client()
			client.Transport.(*http.Transport).MaxIdleConnsPerHost = clients
			benchtest.CompareRates(b, clients,
				benchtest.Load{Unit: "solves/s", Step: func() error {
					return drain(client.Post(s.URL+"/v1/solve", "application/json", bytes.NewReader(problem)))
				}},
				benchtest.Load{Unit: "healthz/s", Step: func() error { return drain(client.Get(s.URL + "/healthz")) }})
		})
	}
}

func drain(answer *http.Response, err error) error {
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		return fmt.Errorf("the answer is %s", answer.Status)
	}
	_, err = io.Copy(io.Discard, answer.Body)
	return err
}
