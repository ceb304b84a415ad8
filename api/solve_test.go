package api

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"mime/multipart"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/jobs"
)

func checkSmallSolution(a answer) {
	a.t.Helper()
	got := decoded[result](a)
	if got.Status != "converged" || len(got.X) != 2 || math.Abs(got.X[0]-1.5) > 1e-8 || got.X[1] != 0 || math.Abs(got.Objective-0.75) > 1e-8 {
		a.t.Errorf("got %s, want x = (1.5, 0) and the objective 0.75", a.body)
	}
}

func TestSolveTakesEveryMatrixLayout(t *testing.T) {
	s := start(t, hooks{})
	for _, matrix := range []string{
		`[[1, 0], [0, 1], [1, 1]]`,
		`{"format": "csr", "shape": [3, 2], "data": [1, 1, 1, 1], "indices": [0, 1, 1, 0], "indptr": [0, 1, 2, 4]}`,
		`{"format": "csc", "shape": [3, 2], "data": [1, 1, 1, 1], "indices": [0, 2, 1, 2], "indptr": [0, 2, 4]}`,
		`{"format": "coo", "shape": [3, 2], "data": [1, 0.5, 0.5, 1, 1], "row": [2, 0, 0, 1, 2], "col": [1, 0, 0, 1, 0]}`,
	} {
		checkSmallSolution(s.call(200, "POST /v1/solve", smallWith(t, `"A": `+matrix)))
	}
}

func TestSolveReadsJSONThatCurlMislabels(t *testing.T) {
	checkSmallSolution(start(t, hooks{}).call(200, "POST /v1/solve", small, "Content-Type", "application/x-www-form-urlencoded"))
}

// smallForm returns small as a form, with A as a .npy file.
func smallForm(t *testing.T, fortranOrder string, entries []float64) (body, contentType string) {
	header := fmt.Sprintf("%-117s\n", "{'descr': '<f8', 'fortran_order': "+fortranOrder+", 'shape': (3, 2), }")
	npy, err := binary.Append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), binary.LittleEndian, entries)
	must(t, err)
	var buffer bytes.Buffer
	form := multipart.NewWriter(&buffer)
	must(t, errors.Join(
		form.WriteField("problem", `{"b": [2, -1, 1]}`), form.WriteField("A", string(npy)), form.WriteField("lower", "0"), form.Close()))
	return buffer.String(), form.FormDataContentType()
}

func TestSolveTakesAForm(t *testing.T) {
	s := start(t, hooks{})
	for order, entries := range map[string][]float64{"False": {1, 0, 0, 1, 1, 1}, "True": {1, 0, 1, 0, 1, 1}} {
		body, contentType := smallForm(t, order, entries)
		checkSmallSolution(s.call(200, "POST /v1/solve", body, "Content-Type", contentType))
	}
}

func TestSolveStopsWhenTheClientLeaves(t *testing.T) {
	began, stopped := make(chan struct{}), make(chan struct{})
	s := start(t, hooks{beforeSolve: func(ctx context.Context) error {
		began <- struct{}{}
		<-ctx.Done()
		stopped <- struct{}{}
		return ctx.Err()
	}})
	form, formType := smallForm(t, "False", []float64{1, 0, 0, 1, 1, 1})
	epilogue := strings.Repeat("\r\n", 200_000)
	for contentType, body := range map[string]string{"application/json": small, formType: form + epilogue} {
		ctx, leave := context.WithCancel(t.Context())
		go func() {
			<-began
			leave()
		}()
		response, err := s.Client().Do(s.request("POST /v1/solve", body, "Content-Type", contentType).WithContext(ctx))
		if err == nil {
			response.Body.Close()
			t.Fatalf("%s: answered %s", contentType, response.Status)
		}
		<-stopped
	}
}

func TestAJobAndADirectSolveAgree(t *testing.T) {
	s := start(t, hooks{})
	random := rand.New(rand.NewPCG(3, 4))
	normal := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	for range 15 {
		n := 1 + random.IntN(8)
		m := n + 2 + random.IntN(10)
		body, err := json.Marshal(map[string]any{
			"A": slices.Collect(slices.Chunk(normal(m*n), n)), "b": normal(m), "gamma": random.Float64(),
			"lower": -random.Float64(), "upper": random.Float64(), "intercept": random.IntN(2) == 0,
		})
		must(t, err)
		direct := decoded[result](s.call(200, "POST /v1/solve", string(body)))
		path := s.submit(string(body))
		s.state(jobs.Succeeded, "GET "+path+"?wait=60")
		stored := decoded[result](s.call(200, "GET "+path+"/result", ""))
		if direct.Status != "converged" || !slices.Equal(direct.X, stored.X) || direct.Objective != stored.Objective {
			t.Errorf("%s\ndirect %+v\nstored %+v", body, direct, stored)
		}
	}
}

func TestSolveStartsFromAJob(t *testing.T) {
	s := start(t, hooks{})
	for _, sparse := range []string{"false", "true"} {
		path := s.submit(smallWith(t, `"options": {"sparse_x": `+sparse+`}`))
		id := s.state(jobs.Succeeded, "GET "+path+"?wait=60").ID
		s.call(200, "GET "+path+"/result", "")
		again := s.call(200, "POST /v1/solve", smallWith(t, `"x0": {"job": "`+id+`"}, "options": {"trace": true}`))
		checkSmallSolution(again)
		if first := decoded[struct{ Trace []result }](again).Trace[0]; math.Abs(first.Objective-0.75) > 1e-8 {
			t.Errorf("sparse_x %s: started at the objective %v, want 0.75", sparse, first.Objective)
		}
	}
}
