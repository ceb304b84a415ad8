package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/mat"
)

// study sizes both experiments.
type study struct {
	seed uint64
	// rows is the LASSO's m, with n = 2m, and the nonconvex problem's n, with m = 2n.
	rows int
	// budget caps the iterations of a first-order run.
	budget int
	// A time is the best from that many rounds, in each of which a method runs
	// again and again for one turn.
	rounds int
	turn   time.Duration
}

func main() {
	s := study{rows: 256, budget: 20_000, rounds: 3, turn: 250 * time.Millisecond}
	out := flag.String("out", "docs/images", "directory for the figures")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the random problems")
	flag.Parse()
	if err := s.run(context.Background(), *out, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (s study) run(ctx context.Context, dir string, tables io.Writer) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return err
	}
	histories, err := s.lassoHistories(ctx)
	if err != nil {
		return fmt.Errorf("LASSO: %w", err)
	}
	sweeps, err := s.epsilonSweeps(ctx)
	if err != nil {
		return fmt.Errorf("nonconvex problem: %w", err)
	}
	if _, err := fmt.Fprintf(tables, "%s\n%s", lassoTable(histories), epsilonTable(sweeps)); err != nil {
		return err
	}
	for name, f := range figures(histories, sweeps) {
		if err := f.save(filepath.Join(dir, name)); err != nil {
			return fmt.Errorf("drawing %s: %w", name, err)
		}
	}
	return nil
}

func (s study) random() *rand.Rand { return rand.New(rand.NewPCG(s.seed, 0)) }

// normal returns a matrix of independent normal entries with that standard deviation.
func normal(random *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return deviation * random.NormFloat64() }, a)
	return a
}

// sparseNormal returns n entries, of which count are standard normal and the rest 0.
func sparseNormal(random *rand.Rand, n, count int) []float64 {
	u := make([]float64, n)
	for _, j := range random.Perm(n)[:count] {
		u[j] = random.NormFloat64()
	}
	return u
}

func product(a mat.Matrix, x []float64) []float64 {
	var ax mat.VecDense
	ax.MulVec(a, mat.NewVecDense(len(x), x))
	return ax.RawVector().Data
}
