package main

import (
	"errors"
	"flag"
	"strconv"

	"github.com/twometric/twometric/internal/request"
)

// limitFlags sets l to the defaults, and gives each limit a flag.
func limitFlags(flags *flag.FlagSet, l *request.Limits) {
	*l = request.DefaultLimits()
	flags.Var(positive[int64]{&l.BodyBytes}, "max-body-bytes", "the most `bytes` in a request's body, as sent")
	flags.Var(positive[int64]{&l.DecompressedBytes}, "max-decompressed-bytes", "the most `bytes` that decompression may yield for one request")
	flags.Var(positive[int]{&l.Rows}, "max-rows", "the most `rows` in a matrix")
	flags.Var(positive[int]{&l.Columns}, "max-columns", "the most `columns` in a matrix")
	flags.Var(positive[int]{&l.Entries}, "max-entries", "the most `values` in a matrix: all of a dense one, the non-zeros of a sparse one")
	flags.Var(positive[int]{&l.PathLength}, "max-path-length", "the most `values` of gamma in a path")
	flags.Var(positive[int]{&l.ResultEntries}, "max-result-entries", "the most `numbers` in a result, over all its solutions and traces")
}

// positive is the value of a flag that takes a whole number above 0.
type positive[T int | int64] struct{ value *T }

func (p positive[T]) String() string {
	if p.value == nil { // Package flag prints a zero value, to tell if a default is one.
		return ""
	}
	return strconv.FormatInt(int64(*p.value), 10)
}

func (p positive[T]) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || int64(T(n)) != n {
		return errors.New("expected a whole number, 1 or more")
	}
	*p.value = T(n)
	return nil
}
