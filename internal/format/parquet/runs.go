package parquet

import (
	"encoding/binary"

	parquetgo "github.com/parquet-go/parquet-go"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/twometric/twometric/internal/fault"
)

// padding is how many values a writer may add to fill its last group. The format
// needs 7, and DuckDB adds up to 255.
const padding = 1024

const plainDictionary = spec.PlainDictionary //nolint:staticcheck // Files of Parquet 1.0 have it.

// checkValues checks that encoded values are no more than their page announces. It
// returns the bytes that they repeat from one another.
func checkValues(p page, data []byte) (repeated int64, err error) {
	if len(data) == 0 {
		return 0, nil
	}
	switch p.encoding {
	case plainDictionary, spec.RLEDictionary:
		if p.isDictionary && p.encoding == plainDictionary {
			return 0, nil
		}
		return 0, checkRuns(data[1:], int(data[0]), p.values)
	case spec.RLE:
		if data, _, err = cutSized(data); err != nil {
			return 0, err
		}
		return 0, checkRuns(data, 1, p.values)
	case spec.DeltaBinaryPacked, spec.DeltaLengthByteArray:
		_, err = skipDeltas(data, p.values)
		return 0, err
	case spec.DeltaByteArray:
		return checkPrefixes(data, p.values)
	}
	return 0, nil
}

// cutSized splits data after a part that starts with its own length.
func cutSized(data []byte) (part, rest []byte, err error) {
	const lengthSize = 4
	if len(data) < lengthSize || int(binary.LittleEndian.Uint32(data)) > len(data)-lengthSize {
		return nil, nil, damaged("runs that lie outside their page")
	}
	end := lengthSize + int(binary.LittleEndian.Uint32(data))
	return data[lengthSize:end], data[end:], nil
}

// checkRuns counts values of width bits in the hybrid of run lengths and bit packing.
func checkRuns(data []byte, width int, most int64) error {
	left := uint64(most + padding)
	for len(data) > 0 {
		header := takeVarint(&data)
		count, size := min(header>>1, left+1), (width+7)/8
		if header&1 == 1 {
			count, size = 8*count, int(count)*width
		}
		if count > left {
			return tooMany()
		}
		if count > 0 {
			left, data = left-count, data[min(size, len(data)):]
		}
	}
	return nil
}

// skipDeltas returns what follows at most most integers in the delta encoding.
func skipDeltas(data []byte, most int64) ([]byte, error) {
	const largestBlock = 1 << 16
	blockSize, miniBlocks, count := takeVarint(&data), takeVarint(&data), takeVarint(&data)
	if count > uint64(most) {
		return nil, tooMany()
	}
	if blockSize > largestBlock || miniBlocks == 0 || miniBlocks > blockSize {
		return nil, damaged("blocks of an impossible size")
	}
	each := int(blockSize / miniBlocks)
	takeVarint(&data) // The first value.
	for left := int(count) - 1; left > 0 && len(data) > 0; {
		takeVarint(&data) // The least delta.
		widths := data[:min(int(miniBlocks), len(data))]
		data = data[len(widths):]
		for _, width := range widths {
			if left > 0 {
				left, data = left-each, data[min(each*int(width)/8, len(data)):]
			}
		}
	}
	return data, nil
}

// checkPrefixes adds up the bytes that strings take from the one before.
func checkPrefixes(data []byte, most int64) (repeated int64, err error) {
	suffixes, err := skipDeltas(data, most)
	if err != nil {
		return 0, err
	}
	if _, err := skipDeltas(suffixes, most); err != nil {
		return 0, err
	}
	prefixes, err := parquetgo.DeltaBinaryPacked.DecodeInt32(nil, data)
	for _, length := range prefixes {
		repeated += int64(max(length, 0))
	}
	return repeated, err
}

// takeVarint takes a broken number for 0 and the end of data. The library reports it.
func takeVarint(data *[]byte) uint64 {
	value, n := binary.Uvarint(*data)
	if n <= 0 {
		n = len(*data)
	}
	*data = (*data)[n:]
	return value
}

func tooMany() error {
	return fault.TooLargef("found a page of the Parquet file that expands to more values than it announces")
}
