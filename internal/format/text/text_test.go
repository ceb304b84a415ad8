package text

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
)

func TestEveryEncodingBecomesUTF8(t *testing.T) {
	for _, want := range []string{"1", "größe,一价格\n1,2\n", strings.Repeat("1,😀\n", 500)} {
		files := []string{want}
		for _, mark := range marks {
			body := want
			if mark.encoding != nil {
				body, _ = mark.encoding.NewEncoder().String(want)
			}
			if files = append(files, mark.bytes+body); len(mark.bytes) == 2 {
				files = append(files, body)
			}
		}
		for _, file := range files {
			r, err := UTF8(iotest.HalfReader(strings.NewReader(file)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(r); string(got) != want || err != nil || string(Head([]byte(file))) != want {
				t.Errorf("%.40q gave %.40q, %v", file, got, err)
			}
		}
	}
}

func TestNumberRefusesWhatOnlyGoReads(t *testing.T) {
	for _, word := range []string{"", "-", "0x1p2", "1_0", "nan", "1e999", "+1e999", "1,5", "1e"} {
		if value, ok := Number([]byte(word)); ok {
			t.Errorf("%q gave %v", word, value)
		}
	}
}

func split(r io.Reader) (lines [][]string, err error) {
	err = ReadWords(r, '#', func(w *Words) error {
		for w.NextLine() {
			var line []string
			for word := w.Next(); word != nil; word = w.Next() {
				line = append(line, string(word))
			}
			lines = append(lines, line)
		}
		return nil
	})
	return lines, err
}

func TestFailuresAreNotTakenForTheEnd(t *testing.T) {
	_, err := split(io.MultiReader(strings.NewReader("1 2"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	faulttest.Want(t, err, fault.Unreadable, "ends before")
	_, err = split(strings.NewReader(strings.Repeat("1\r\n", windowSize) + strings.Repeat(" ", windowSize) + strings.Repeat("1", maxWord+1)))
	faulttest.Want(t, err, fault.Unreadable, "line 65537, column 65537: found a word of over")
}

// FuzzWords holds the stream to a plain splitting of the whole text.
func FuzzWords(f *testing.F) {
	f.Add("a b\t c#d e\r\n\n #f\rg")
	lineEnd, word := regexp.MustCompile(`(#[^\r\n]*)?([\r\n]|$)`), regexp.MustCompile(`[^ \t]+`)
	f.Fuzz(func(t *testing.T, file string) {
		var want [][]string
		for _, line := range lineEnd.Split(file, -1) {
			if words := word.FindAllString(line, -1); words != nil {
				want = append(want, words)
			}
		}
		got, err := split(iotest.OneByteReader(strings.NewReader(file)))
		if !faulttest.Refused(t, err) && !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
