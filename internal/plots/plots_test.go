package plots

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

const maxBytes = 256 << 10

// drawn returns a plot's text, a line for each label, having checked that it is
// small and holds only shapes and text at finite places.
func drawn(t *testing.T, name string, r report.Report) string {
	t.Helper()
	drawnAt(t, name, r, LeastWidth)
	return drawnAt(t, name, r, UsualWidth)
}

func drawnAt(t *testing.T, name string, r report.Report, width int) string {
	t.Helper()
	svg, err := Named(name).SVG(r, width)
	if err != nil || len(svg) > maxBytes {
		t.Fatalf("%s: %d bytes, %v", name, len(svg), err)
	}
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Fatalf("%s has the element %s", name, token.Name.Local)
			}
			for _, a := range token.Attr {
				if a.Name.Local == "style" || strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Fatalf("%s has %s=%q", name, a.Name.Local, a.Value)
				}
			}
		}
	}
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from %q", phrase, strings.Join(strings.Fields(text), " "))
		}
	}
}

// everything returns a report that has every plot, with its numbers from next.
func everything(solutions, columns, iterations int, next func() float64) report.Report {
	numbers := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = next()
		}
		return values
	}
	size := func() float64 { return math.Abs(next()) }
	cv := &engine.CVResult{MeanLoss: numbers(solutions), GammaMin: size(), Gamma1SE: size()}
	result := &engine.Result{X: numbers(columns), Tol: size(), CV: cv}
	for range solutions {
		s := engine.Result{X: numbers(columns), Gamma: size(), Optimality: size(), Tol: size()}
		for i := range iterations {
			s.Trace = append(s.Trace, engine.TraceEntry{Iteration: i, Optimality: size(), Step: size(), Backtracks: i % 3})
		}
		result.Solutions = append(result.Solutions, s)
		cv.Gammas, cv.StandardError = append(cv.Gammas, s.Gamma), append(cv.StandardError, size())
	}
	return report.Report{Result: result, Lower: numbers(1), Upper: numbers(columns), HasIntercept: true}
}

var extremes = []float64{0, 1, -1, 1 + 1e-15, 1e300, -1e300, 1e-300, math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 80 {
		pool := []float64{extremes[random.IntN(len(extremes))], extremes[random.IntN(len(extremes))]}[:1+random.IntN(2)]
		r := everything(1+random.IntN(3), 1+random.IntN(3), random.IntN(3), func() float64 { return pool[random.IntN(len(pool))] })
		for _, name := range Names() {
			drawn(t, name, r)
		}
	}
}

func TestScalesKeepOrderAndHaveDistinctTicks(t *testing.T) {
	for _, a := range extremes {
		for _, b := range extremes {
			for _, c := range []struct {
				build     func(...float64) *scale
				low, high float64
			}{{linear, min(a, b), max(a, b)}, {logarithmic, min(math.Abs(a), math.Abs(b)), max(math.Abs(a), math.Abs(b))}} {
				s := c.build(c.low, c.high)
				if from, to := s.at(c.low), s.at(c.high); !(0 < from && from <= to && to < 1) || len(s.ticks) < 2 || len(s.ticks) > 10 {
					t.Errorf("%g and %g are at %g and %g, with ticks %v", c.low, c.high, from, to, s.ticks)
				}
				for k := 1; k < len(s.ticks); k++ {
					if s.ticks[k].Value <= s.ticks[k-1].Value || s.ticks[k].Label == s.ticks[k-1].Label {
						t.Errorf("%g to %g has the ticks %v", c.low, c.high, s.ticks)
					}
				}
			}
		}
	}
}

func TestLargeResultsAreCutDownAndSaySo(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	long := everything(10_000, 50, 0, random.NormFloat64)
	says(t, drawn(t, "convergence", long), "worst of 20 solutions")
	says(t, drawn(t, "path", long), "200 of the 10000 values", "36 of 50")
	says(t, drawn(t, "cv", long), "200 of the 10000 values")

	wide := everything(1, 100_000, 2000, random.NormFloat64)
	wide.Result.X[77_777] = -100
	says(t, drawn(t, "coefficients", wide), "100000 of 100000", "36 largest", "x[77777]")
	says(t, drawn(t, "convergence", wide), "by iteration")
}

func TestLargestAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		peaks := make([]float64, 1+random.IntN(100))
		var points []*engine.Result
		for _, s := range everything(5, len(peaks), 0, random.NormFloat64).Result.Solutions {
			points = append(points, &s)
			for j, v := range s.X {
				peaks[j] = max(peaks[j], math.Abs(v))
			}
		}
		want := upTo(len(peaks))
		slices.SortFunc(want, func(a, b int) int { return int(math.Copysign(1, peaks[b]-peaks[a])) })
		if got := largest(points...); !slices.Equal(got, want[:min(len(want), maxFeatures)]) {
			t.Fatalf("got %v, want the start of %v", got, want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	r := everything(2, 5, 0, func() float64 { return 1 })
	r.FeatureNames = []string{"</text><script>", "a\x00\n\x1b\u202e\uffff\xffb", `style="x:y" &`, strings.Repeat("W", 1<<20), ""}
	for _, name := range []string{"coefficients", "path"} {
		says(t, drawn(t, name, r), "</text><script>", "a"+strings.Repeat("\ufffd", 6)+"b", `style="x:y" &`, "W…", "x[4]")
	}
}
