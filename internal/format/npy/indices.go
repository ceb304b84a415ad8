package npy

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// ReadIndices is [Header.ReadValues] for integers that are not negative and fit in T.
func ReadIndices[T int | int32 | int64](h Header, r io.Reader, n int) ([]T, error) {
	kind, err := parseType(h.Descr)
	if err != nil {
		return nil, err
	}
	if !strings.ContainsAny(h.Descr, "iu") {
		return nil, fault.Invalidf("found the .npy type %s, expected integers", fault.Quote(h.Descr))
	}
	values := make([]float64, min(n, chunkSize))
	raw := make([]byte, len(values)*kind.size)
	indices, err := format.Fill(n, func(part []T) error {
		for chunk := range slices.Chunk(part, chunkSize) {
			if err := kind.read(r, values[:len(chunk)], raw); err != nil {
				return err
			}
			for i, value := range values[:len(chunk)] {
				if chunk[i] = T(value); value < 0 || float64(chunk[i]) != value {
					return fault.Invalidf("found %.0f, expected an index within the matrix, counted from 0", value)
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, cutShort(n, err)
	}
	return indices, nil
}

func cutShort(n int, err error) error {
	return fault.Reading(fmt.Sprintf("the %d values that the .npy header announces", n), err)
}
