package formdata

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

const longBoundary = "5f0c2a9be1d34c7788a6f3e2b1d09c44"

// transcript lists each part up to the first error. It reads a random amount at
// a time, and only the start of a part named "skip" if maySkip is set.
func transcript(random *rand.Rand, maySkip bool, next func() (string, io.Reader, error)) (events []string) {
	for {
		name, content, err := next()
		if err != nil {
			return append(events, err.Error())
		}
		if maySkip && name == "skip" {
			content = io.LimitReader(content, 3)
		}
		var all []byte
		for err == nil {
			p := make([]byte, 1+random.IntN(1<<random.IntN(17)))
			var n int
			n, err = content.Read(p)
			all = append(all, p[:n]...)
		}
		events = append(events, name, string(all))
		if !errors.Is(err, io.EOF) {
			return append(events, err.Error())
		}
	}
}

// ragged gives a random amount at a time.
type ragged struct {
	io.Reader
	random *rand.Rand
}

func (r ragged) Read(p []byte) (int, error) {
	return r.Reader.Read(p[:min(len(p), r.random.IntN(2<<r.random.IntN(17)))])
}

func compareWithMultipart(t *testing.T, body, boundary string, seed uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	// Package multipart loses its place if it skips content that it cannot decode.
	maySkip := !strings.Contains(strings.ToLower(body), "quoted-printable")
	for _, end := range []error{io.EOF, io.ErrClosedPipe} {
		open := func() io.Reader { return io.MultiReader(strings.NewReader(body), iotest.ErrReader(end)) }
		reference := multipart.NewReader(open(), boundary)
		want := transcript(random, maySkip, func() (string, io.Reader, error) {
			part, err := reference.NextPart()
			if err != nil {
				return "", nil, err
			}
			return part.FormName(), part, nil
		})
		for _, source := range []io.Reader{open(), ragged{open(), random}} {
			if got := transcript(random, maySkip, NewReader(source, boundary).Next); !slices.Equal(got, want) {
				t.Fatalf("%.600q gave\n%.200q, want\n%.200q", body, got, want)
			}
		}
	}
}

// randomForm is mostly well formed, with content that resembles delimiters.
func randomForm(random *rand.Rand, boundary string) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var body strings.Builder
	end, dashed := pick("\r\n", "\r\n", "\n"), "--"+boundary
	body.WriteString(pick("", "", "preamble"+end))
	for range random.IntN(5) {
		fmt.Fprint(&body, dashed, pick("", "", " \t"), end, "Content-Disposition: form-data;", pick("", end), " name=", pick("a", "b", "skip"), end)
		fmt.Fprint(&body, pick("", "", "", "Content-Transfer-Encoding: Quoted-Printable"+end), end)
		for range random.IntN(8) {
			body.WriteString(pick("\r", "\n", end, "-", "=41", dashed[:random.IntN(len(dashed))], dashed+pick("x", "-", "-x", ""),
				strings.Repeat("7", random.IntN(1<<random.IntN(17)))))
		}
		body.WriteString(pick(end, end, end, end, end, "\n", ""))
	}
	body.WriteString(dashed + "--" + pick("", end, end+"epilogue"))
	if random.IntN(4) == 0 {
		return body.String()[:max(body.Len()-random.IntN(150), 0)]
	}
	return body.String()
}

func TestFormsReadAsWithMultipart(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 1500 {
		boundary := []string{"b", longBoundary, strings.Repeat("-", 24) + "x"}[trial%3]
		compareWithMultipart(t, randomForm(random, boundary), boundary, uint64(trial))
	}
}

func TestDelimiterIsFoundAtEveryOffset(t *testing.T) {
	d := newDelimiter(longBoundary)
	for want := range 200 {
		for cut := range len(d.text) + 1 {
			data := append(bytes.Repeat([]byte("x"), want), d.text[:cut]...)
			if got := d.contentLength(data); got != want {
				t.Fatalf("%q has %d bytes of content, want %d", data, got, want)
			}
		}
	}
}

func FuzzReader(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 60 {
		boundary := []string{"b", longBoundary}[trial%2]
		if body := randomForm(random, boundary); len(body) < 1000 {
			f.Add(body, boundary, uint64(trial))
		}
	}
	f.Fuzz(compareWithMultipart)
}

func BenchmarkReader(b *testing.B) {
	content := make([]byte, 32<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	body := fmt.Appendf(nil, "--%s\r\n\r\n%s\r\n--%[1]s--\r\n", longBoundary, content)
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		_, part, err := NewReader(bytes.NewReader(body), longBoundary).Next()
		if err == nil {
			_, err = io.ReadFull(part, content)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
