package compress

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
	"github.com/twometric/twometric/internal/format"
)

var content = strings.Repeat("1,2,3\n", 100)

func packed(t testing.TB) map[string][]byte {
	var gz bytes.Buffer
	w := gzip.NewWriter(&gz)
	_, written := io.WriteString(w, content)
	encoder, err := zstd.NewWriter(nil)
	if err := errors.Join(written, w.Close(), err); err != nil {
		t.Fatal(err)
	}
	return map[string][]byte{"gzip": gz.Bytes(), "zstd": encoder.EncodeAll([]byte(content), nil)}
}

func unpack(encoding string, r io.Reader, limits format.Limits) (string, error) {
	stream, err := NewReader(encoding, r, limits)
	if err != nil {
		return "", err
	}
	defer stream.Close()
	all, err := io.ReadAll(stream)
	return string(all), err
}

func TestEveryCutIsNoticed(t *testing.T) {
	limits := format.DefaultLimits()
	for encoding, file := range packed(t) {
		if got, err := unpack(Encoding(file), bytes.NewReader(file), limits); got != content || err != nil {
			t.Errorf("%s gave %q, %v", encoding, got, err)
		}
		for n := 1; n < len(file); n++ {
			_, err := unpack(encoding, bytes.NewReader(file[:n]), limits)
			faulttest.Want(t, err, fault.Unreadable, encoding)
		}
		broken := io.MultiReader(bytes.NewReader(file[:15]), iotest.ErrReader(io.ErrClosedPipe))
		if _, err := unpack(encoding, broken, limits); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s lost the source's error: %v", encoding, err)
		}
	}
}

func TestFilesOfARequestShareTheLimit(t *testing.T) {
	limits := format.Limits{DecompressedBytes: 2 * int64(len(content))}.ForRequest()
	for encoding, file := range packed(t) {
		if _, err := unpack(encoding, bytes.NewReader(file), limits); err != nil {
			t.Error(err)
		}
	}
	_, err := unpack("gzip", bytes.NewReader(packed(t)["gzip"]), limits)
	faulttest.Want(t, err, fault.TooLarge, "1200 bytes")
}

func TestRefusalsNameTheCause(t *testing.T) {
	_, err := unpack("br", strings.NewReader(""), format.DefaultLimits())
	faulttest.Want(t, err, fault.Unreadable, `"br"`)
	const gibibyteWindow = "\x28\xb5\x2f\xfd\x00\xa0\x01\x00\x00"
	_, err = unpack("zstd", strings.NewReader(gibibyteWindow), format.DefaultLimits())
	faulttest.Want(t, err, fault.Unreadable, "window")
}

func FuzzNewReader(f *testing.F) {
	for _, file := range packed(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		const limit = 1000
		got, err := unpack(Encoding(file), bytes.NewReader(file), format.Limits{DecompressedBytes: limit})
		if faulttest.Refused(t, err); Encoding(file) != "" && len(got) > limit {
			t.Fatalf("got %d bytes", len(got))
		}
	})
}
