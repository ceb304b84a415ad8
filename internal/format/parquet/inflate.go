package parquet

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	spec "github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/twometric/twometric/internal/fault"
)

// inflater decompresses pages to no more than their stated size, which the codecs
// of parquet-go take only for a hint.
type inflater struct {
	buffer []byte
	zstd   *zstd.Decoder
}

// inflate returns bytes that are valid until the next call.
func (in *inflater) inflate(codec spec.CompressionCodec, packed []byte, size int) (page []byte, err error) {
	if codec == spec.Uncompressed || len(packed) == 0 && size == 0 {
		return packed, nil
	}
	// One more byte shows a page that is too long.
	in.buffer = slices.Grow(in.buffer[:0], size+1)
	page = in.buffer[: size+1 : size+1]
	var n int
	switch codec {
	case spec.Snappy:
		n, err = unsnappy(page, packed)
	case spec.Zstd:
		n, err = in.unzstd(page, packed)
	case spec.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, page)
	case spec.Gzip:
		n, err = gunzip(page, packed)
	case spec.Brotli:
		n, err = readAll(page, brotli.NewReader(bytes.NewReader(packed)))
	default:
		return nil, unsupported("the compression " + codec.String())
	}
	if err != nil || n != size {
		return nil, damaged("a page that does not decompress to its stated size")
	}
	return page[:n], nil
}

func unsupported(found string) error {
	return fault.Unreadablef("found a Parquet file with %s, which is not supported; save it again with pyarrow's defaults, or as CSV", found)
}

func unsnappy(page, packed []byte) (int, error) {
	n, err := snappy.DecodedLen(packed)
	if err == nil && n <= len(page) {
		_, err = snappy.Decode(page, packed)
	}
	return n, err
}

func (in *inflater) unzstd(page, packed []byte) (n int, err error) {
	if in.zstd == nil {
		if in.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
			return 0, err
		}
	}
	page, err = in.zstd.DecodeAll(packed, page[:0])
	return len(page), err
}

func gunzip(page, packed []byte) (int, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return 0, err
	}
	return readAll(page, r)
}

// readAll reads until r ends or page is full.
func readAll(page []byte, r io.Reader) (int, error) {
	n, err := io.ReadFull(r, page)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return n, nil
	}
	return n, err
}

func (in *inflater) close() {
	if in.zstd != nil {
		in.zstd.Close()
	}
}
