package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"slices"
)

const (
	growth = 10
	// leastSize leaves a square problem more columns than a row has entries.
	leastSize, mostSize = 0.005, 100.0

	header = "| job | A | entries of A | non-zeros of x | iterations | seconds | time over size 1's | peak memory over A's |\n" +
		"| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |\n"
)

type settings struct {
	size             float64
	repeats, threads int
}

func main() {
	var s settings
	flag.Float64Var(&s.size, "size", 1, "multiplies the rows of every problem")
	flag.IntVar(&s.repeats, "repeats", 3, "solves of each problem; the fastest counts")
	flag.IntVar(&s.threads, "threads", 0, "most threads to use; 0 for every core")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := compare(ctx, os.Stdout, flag.Args(), s)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

// compare prints a table of the named jobs, or of all if there is no name.
func compare(ctx context.Context, out io.Writer, names []string, s settings) error {
	if inRange := s.size >= leastSize && s.size <= mostSize; !inRange || s.repeats < 1 {
		return fmt.Errorf("size is %g and repeats %d; expected %g to %g, and at least 1", s.size, s.repeats, leastSize, mostSize)
	}
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	table := header
	for _, j := range chosen {
		rows := int(s.size * float64(j.rows))
		small, err := measure(ctx, j, rows, s)
		if err != nil {
			return err
		}
		large, err := measure(ctx, j, growth*rows, s)
		if err != nil {
			return err
		}
		table += row(j, small, small) + row(j, large, small)
	}
	_, err = io.WriteString(out, table)
	return err
}

func choose(names []string) ([]job, error) {
	if len(names) == 0 {
		return jobs, nil
	}
	var known []string
	for _, j := range jobs {
		known = append(known, j.name)
	}
	var chosen []job
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, fmt.Errorf("there is no job %q; expected any of %v", name, known)
		}
		chosen = append(chosen, jobs[i])
	}
	return chosen, nil
}

func row(j job, m, base measurement) string {
	return fmt.Sprintf("| `%s` | %d × %d | %d | %d | %d | %.2f | %.1f | %.2f |\n",
		j.name, m.rows, m.columns, m.entries, m.support, m.iterations, m.seconds, m.seconds/base.seconds, m.memory)
}
