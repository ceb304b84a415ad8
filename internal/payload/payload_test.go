package payload

import (
	"bytes"
	"errors"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encoded[T any](write func(io.Writer, T) error, value T) []byte {
	var out bytes.Buffer
	return must(&out, write(&out, value)).Bytes()
}

var matrices = []*engine.Matrix{
	must(engine.NewDense(1, 2, []float64{1, 2})),
	must(engine.NewColumnMajor(2, 1, []float64{3, 4})),
	must(engine.NewCSR(1, 3, []float64{5, 6}, []int32{0, 2}, []int{0, 2})),
	must(engine.NewCSC(3, 1, []float64{}, []int32{}, []int{0, 0})),
}

func TestEveryLayoutRoundTrips(t *testing.T) {
	for _, values := range matrices {
		want := &request.Matrix{Values: values, ColumnNames: []string{"größe", ""}, Note: "note"}
		if got, err := ReadMatrix(bytes.NewReader(encoded(WriteMatrix, want))); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestLayoutIsAsDocumented(t *testing.T) {
	const want = "twometricM\x01" + "\x04notes\x01n" + "\x06valuesr" + "\x06layouts\x09row-major" +
		"\x04rowsi\x01\x00\x00\x00\x00\x00\x00\x00" + "\x07columnsi\x02\x00\x00\x00\x00\x00\x00\x00" +
		"\x04dataF\x02\x00\x00\x00\x00\x00\x00\xf0\x3f\x00\x00\x00\x00\x00\x00\x00\x40" + "\x00\x00"
	if got := encoded(WriteMatrix, &request.Matrix{Values: matrices[0], Note: "n"}); string(got) != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

var (
	goldenRequest = &request.Request{
		Problem: engine.Problem{
			A: matrices[2], B: []float64{1}, BBatch: matrices[1], Quadratic: &engine.Quadratic{Q: matrices[3], C: []float64{2}},
			Loss: engine.Huber, LossScale: 3, SampleWeights: []float64{4}, Intercept: true, Gamma: 5, Gammas: []float64{6}, GammaIsRatio: true,
			Path: &engine.Path{Count: 7, MinRatio: 8}, CV: &engine.CV{Folds: 9, Seed: -10, FoldIDs: []int{11}},
			PenaltyWeights: []float64{12}, Ridge: 13, Standardize: true, Lower: []float64{14}, Upper: []float64{15}, X0: []float64{16},
		},
		Options: engine.Options{
			Method: engine.Adaptive, Metric: engine.LBFGS, Tol: 17, MaxIterations: 18, TimeLimit: 19, Trace: true, SparseX: true,
			Epsilon: 20, Sigma: 21, Beta: 22, Eta: 23, Gamma0: 24,
		},
		FeatureNames: []string{"größe"}, Notes: []string{"note"}, MatrixIDs: map[string]string{"A": "one", "b_batch": "two"}, StartJob: "job",
	}
	goldenReport = report.Report{FeatureNames: []string{"größe"}, Notes: []string{"note"}, Result: &engine.Result{
		Status: engine.Converged, Message: "done", X: []float64{1}, Intercept: 2, Objective: 3, Optimality: 4, Tol: 5, DualityGap: new(0.0),
		Gamma: 6, GammaMax: new(7.0), Method: engine.Auto, Metric: engine.Newton, Iterations: 8, Backtracks: 9, Duration: 10,
		Trace:     []engine.TraceEntry{{Iteration: 11, Objective: 12, Optimality: 13, Step: 14, Backtracks: 15, Free: 16, Gamma: 17, Elapsed: 18}},
		CV:        &engine.CVResult{Gammas: []float64{19}, MeanLoss: []float64{20}, StandardError: []float64{21}, GammaMin: 22, Gamma1SE: 23},
		Solutions: []engine.Result{{SparseX: &engine.SparseVector{Size: 24, Indices: []int{25}, Values: []float64{26}}}},
	}}
)

// checkGolden holds the code to a file that stands for payloads already on
// disk. Such a file is never rewritten; a new field gets a new one.
func checkGolden[T any](t *testing.T, name string, want T, write func(io.Writer, T) error, read func(io.Reader) (T, error)) {
	stored := must(os.ReadFile("testdata/" + name))
	// Idempotency keys go by a request's bytes. A result's fields may come in any order.
	written := encoded(write, want)
	if _, isResult := any(want).(report.Report); len(written) != len(stored) || !isResult && !bytes.Equal(written, stored) {
		t.Errorf("wrote %q\nwant  %q", written, stored)
	}
	for _, file := range [][]byte{stored, written} {
		if got, err := read(bytes.NewReader(file)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %+v, %v", got, err)
		}
	}
	for end := range stored {
		if _, err := read(bytes.NewReader(stored[:end])); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("the first %d bytes of %s gave %v", end, name, err)
		}
	}
	if _, err := read(io.MultiReader(bytes.NewReader(stored), iotest.ErrReader(io.ErrClosedPipe))); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("an error at the end of the stream gave %v", err)
	}
	r, w := io.Pipe()
	r.Close()
	if err := write(w, want); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("writing to a closed pipe gave %v", err)
	}
}

// readAsStored is ReadRequest without the migration.
func readAsStored(r io.Reader) (*request.Request, error) {
	stored, _, err := read[request.Request](r, requestKind, latestRequestVersion, requestCodec)
	return stored, err
}

func TestGoldenBytes(t *testing.T) {
	checkGolden(t, "request-v1.bin", goldenRequest, WriteRequest, readAsStored)
	checkGolden(t, "result-v1.bin", goldenReport, WriteResult, ReadResult)
	withBounds := report.Report{Result: new(engine.Result), IsBatch: true, Lower: []float64{1}, Upper: []float64{2}}
	checkGolden(t, "result-with-bounds-v1.bin", withBounds, WriteResult, ReadResult)
}

func TestGoldenBytesOfTheTermsOfAnObjective(t *testing.T) {
	terms := &request.Request{Problem: engine.Problem{
		Quadratic: &engine.Quadratic{Factors: matrices[0], CBatch: matrices[1]},
		Loss:      engine.Quantile, Quantile: 0.25, PenaltyCenter: []float64{1}, PenaltyMatrix: matrices[2],
	}}
	checkGolden(t, "request-with-terms-v1.bin", terms, WriteRequest, readAsStored)
	level := report.Report{Result: new(engine.Result), Loss: engine.Quantile, Quantile: 0.25}
	checkGolden(t, "result-with-quantile-v1.bin", level, WriteResult, ReadResult)
}

func TestDamageIsNamed(t *testing.T) {
	const start = "twometricR\x01"
	for stored, text := range map[string]string{
		"twometricR\x02\x00":     "version 2",
		"twometricQ\x01\x00":     `expected "twometricR"`,
		start + "\x00":           "no result",
		start + "\x00x":          "more data",
		start + "\x03newb\x00":   `field "new"`,
		start + "\x05notesb\x00": `field "notes" of type 'b'`,
		start + "\x06resultr\x01xF\xff\xff\xff\xff\xff\xff\xff\x7f":      "unexpected EOF",
		start + "\x06resultr" + strings.Repeat("\x09solutionsR\x01", 99): "too deeply",
	} {
		if _, err := ReadResult(strings.NewReader(stored)); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%q gave %v, want %q", stored, err, text)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encoded(WriteRequest, goldenRequest))
	f.Add(encoded(WriteResult, goldenReport))
	f.Add([]byte("twometricQ\x01\x07problemr\x01Ar\x06layouts\x03csr\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, stored []byte) {
		checkStable(t, stored, WriteRequest, readAsStored)
		checkStable(t, stored, WriteResult, ReadResult)
	})
}

// checkStable wants whatever is read to survive being stored again.
func checkStable[T any](t *testing.T, stored []byte, write func(io.Writer, T) error, read func(io.Reader) (T, error)) {
	value, err := read(bytes.NewReader(stored))
	if _, ok := fault.As(err); ok {
		t.Fatalf("damage is blamed on the client: %v", err)
	}
	if err != nil {
		return
	}
	first := encoded(write, value)
	if second := encoded(write, must(read(bytes.NewReader(first)))); !bytes.Equal(first, second) {
		t.Errorf("%q became %q", first, second)
	}
}

func BenchmarkRequestRoundTrip(b *testing.B) {
	const rows, cols = 2000, 1000
	r := &request.Request{Problem: engine.Problem{A: must(engine.NewDense(rows, cols, make([]float64, rows*cols)))}}
	var stored bytes.Buffer
	b.SetBytes(8 * rows * cols)
	b.ReportAllocs()
	for b.Loop() {
		must(ReadRequest(must(&stored, WriteRequest(&stored, r))))
	}
}
