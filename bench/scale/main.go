package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"runtime"
	"time"

	"github.com/twometric/twometric/engine"
)

// leastSize leaves the smaller problem more columns than a row has entries.
const leastSize = 20 * rowEntries

func main() {
	size := flag.Int("size", 1_000_000, "rows and columns of the larger problem")
	gamma := flag.Float64("gamma", 1, "weight of the l1 penalty")
	threads := flag.Int("threads", 0, "most threads to use; 0 for every core")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := compare(ctx, os.Stdout, *size, *gamma, *threads)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// compare prints a table. The smaller problem goes first, since the peak never falls.
func compare(ctx context.Context, out io.Writer, size int, gamma float64, threads int) error {
	if size < leastSize {
		return fmt.Errorf("size is %d; it must be at least %d", size, leastSize)
	}
	table := "| size | non-zeros of A | non-zeros of x | iterations | seconds | ms per iteration | peak memory over A's |\n" +
		"| ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n"
	for _, n := range []int{size / 10, size} {
		row, err := measure(ctx, n, gamma, threads)
		if err != nil {
			return err
		}
		table += row
	}
	_, err := io.WriteString(out, table)
	return err
}

func measure(ctx context.Context, size int, gamma float64, threads int) (row string, err error) {
	runtime.GC()
	problem, bytes, err := documents(size, gamma)
	if err != nil {
		return "", err
	}
	result, err := engine.Solve(ctx, problem, engine.Options{SparseX: true, Threads: threads})
	if err != nil {
		return "", err
	}
	if result.Status != engine.Converged {
		return "", fmt.Errorf("size %d ended as %s: %s", size, result.Status, result.Message)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	perIteration := result.Duration / time.Duration(max(1, result.Iterations))
	return fmt.Sprintf("| %d | %d | %d | %d | %.1f | %.0f | %.2f |\n", size, size*rowEntries, len(result.SparseX.Indices),
		result.Iterations, result.Duration.Seconds(), 1e3*perIteration.Seconds(), float64(memory.Sys)/float64(bytes)), nil
}
