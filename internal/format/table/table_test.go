package table

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
	"github.com/twometric/twometric/internal/format"
)

func read(text string) (*format.Array, error) {
	return Read(strings.NewReader(text), format.DefaultLimits())
}

// readings gives, for each file, its rows, its values and its names.
var readings = map[string]string{
	"a,b\nm,kg\n3,4\n5,6":                          "2 [3 4 5 6] [a b]",
	"a,b,c\n12.3%,\"$1,234\",(€5)\n-1%,-$2.50,007": "2 [0.123 1234 -5 -0.01 -2.5 7] [a b c]",
	"25%,50%\n1,2\n3,4":                            "2 [1 2 3 4] [25% 50%]",
	"# a,b\n1,2":                                   "1 [1 2] [a b]",
	",a,b\nx,1,2\ny,1,2\nTotal,2,4":                "2 [1 2 1 2] [a b]",
	"a,b\n1,2,check this\n3,5\n7,1":                "3 [1 2 3 5 7 1] [a b]",
	"3,4":                                          "1 [3 4] []",
	"7":                                            "1 [7] []",
	"1\r2\r\r3":                                    "3 [1 2 3] []",
	"1.234\n-2.500\n":                              "2 [1.234 -2.5] []",
	"1,2,3\n4,5,6":                                 "2 [1 2 3 4 5 6] []",
	"  1   2 \n\t3 \t 4\n":                         "2 [1 2 3 4] []",
	"1, 2,\n3, 4,\n":                               "2 [1 2 3 4] []",
	"1,5 2,5\n3,5 4,5":                             "2 [1.5 2.5 3.5 4.5] []",
	"y\n1,5\n2\n":                                  "2 [1.5 2] [y]",
	"Title\n\ny\n1\n2":                             "2 [1 2] [y]",
	"y;\n1;\n2;":                                   "2 [1 2] [y]",
	"a;b\n1,234;0,5":                               "1 [1.234 0.5] [a b]",
	"a;b\n1.234;1.234,5\n1 000;2":                  "2 [1234 1234.5 1000 2] [a b]",
	"a,b\n\"1,234\",\"1,234,567\"":                 "1 [1234 1.234567e+06] [a b]",
	"+1 .5 −2 TRUE -inf 1.e2":                      "1 [1 0.5 -2 1 -Inf 100] []",
	"sep=;\na;b\n1;2":                              "1 [1 2] [a b]",
	"Export of 3 May\na b\n1 2\n3 4":               "2 [1 2 3 4] [a b]",
	"Sales, May\n\na,b\n1,2\n,\n3,4":               "2 [1 2 3 4] [a b]",
	"# a b\n1 2":                                   "1 [1 2] [a b]",
	",a,b\n0,1,2\n1,3,4":                           "2 [1 2 3 4] [a b]",
	",0,1\n0,5,6\n1,7,8":                           "2 [5 6 7 8] [0 1]",
	"\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8":            "2 [5 6 7 8] [a b]",
	"a\tb\nr\t5\t6\ns\t7\t8":                       "2 [5 6 7 8] [a b]",
	"\"2019\",\"2020\"\n1.5,2":                     "1 [1.5 2] [2019 2020]",
	"gr\xf6\xdfe,\"a \"\"b\"\", c\"\n1,2\n":        `1 [1 2] [größe a "b", c]`,
}

func TestReadings(t *testing.T) {
	for text, want := range readings {
		if a, err := read(text); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprint(a.Rows, a.Values, a.Names); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

var refusals = map[string]string{
	"a;b\n1;1,234":            `line 2, column 2 ("b"): found "1,234", which may be 1.234 or 1234`,
	"a;b\n1;-1.034":           `found "-1.034"`,
	"a\tb\n0,5\t1.234":        `found "1.234"`,
	"0,1,2\n1.5,2,3":          "line 1, column 1: found the numbers 0 to 2",
	"2019,2020,2021\n1,2,3":   "may be a header",
	"1,x,3\n4,5,6\n7,8,9":     "line 1, column 2",
	"1,NA,3\n4,5,6":           "line 1, column 2: found the missing value",
	"1,,3\n4,,6":              "line 1, column 2: found the missing value",
	"a,b\n1,x\n3,4\n5,6":      `line 2, column 2 ("b"): found the text "x"`,
	"\"a\nz\",b\n1,2\n\n3,\n": `line 5, column 2 ("b"): found the missing value ""`,
	"a,b\n1,2\n3\n":           "line 3, column 2",
	"a,b\n1,5,2\n3,5,4":       "line 2, column 3",
	"1\n2,3\n4,5":             "line 2, column 2",
	"x,1,2\n3,4\n5,6":         "line",
	"y\n1\n\"\"\n2":           "line 3, column 1",
	"a,b\n1,1e999":            `"1e999"`,
}

func TestRefusalsNameTheCell(t *testing.T) {
	for text, want := range refusals {
		t.Run(text, func(t *testing.T) {
			_, err := read(text)
			faulttest.Want(t, err, fault.Invalid, want)
		})
	}
	for text, want := range map[string]string{"": "no row", "a,b\n": "no row", "1\x00": "binary", "1,2\n\"3,4": "line 2: found a quote"} {
		_, err := read(text)
		faulttest.Want(t, err, fault.Unreadable, want)
	}
	_, err := Read(io.MultiReader(strings.NewReader("1,2\n3,4"), iotest.ErrReader(io.ErrUnexpectedEOF)), format.DefaultLimits())
	faulttest.Want(t, err, fault.Unreadable, "")
	for _, text := range []string{strings.Repeat("1,", 21), strings.Repeat("1\n", 21), strings.Repeat("1 1 1 1 1 1\n", 20), strings.Repeat("1", 2*maxCell)} {
		_, err := Read(strings.NewReader(text), smallLimits())
		faulttest.Want(t, err, fault.TooLarge, "limit")
	}
}

func smallLimits() format.Limits {
	limits := format.DefaultLimits()
	limits.Rows, limits.Columns, limits.Entries = 20, 20, 100
	return limits
}

func TestSelection(t *testing.T) {
	const text = "Homes\nid,Size,2020,sold,Price\nA 1,1,2,yes,3\nNA,4,5,no,6\n"
	for want, selection := range map[string]format.Selection{
		"[1 2 4 5] [3 6] [Size 2020]":  {Target: "price", Ignore: []string{"ID", "4"}},
		"[1 3 4 6] [1 0] [Size Price]": {Target: "sold", Ignore: []string{"id", "2020"}, Labels: format.TwoLabels},
		"need the loss logistic":       {Target: "sold", Ignore: []string{"id"}},
		`left out column 1 ("id")`:     {Target: "Price", Missing: "mean"},
		`did you mean "Price"`:         {Target: "Prize"},
		"both target and ignore":       {Target: "Price", Ignore: []string{"5"}},
		"may be a header":              {Target: "5"},
		"skipped 1 line at the top":    {Target: "Size", Ignore: []string{"id", "sold"}},
	} {
		selector, err := ReadDataset(strings.NewReader(text), format.DefaultLimits())
		if err != nil {
			t.Fatal(err)
		}
		d, err := selector(selection)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(d.A.Values, d.B, d.FeatureNames, d.Notes)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%+v gave %s, want %s", selection, got, want)
		}
	}
}

func randomTable(random *rand.Rand, rows, cols int, separator, end string) (string, []float64) {
	var text strings.Builder
	values := make([]float64, rows*cols)
	for k := range values {
		values[k] = random.NormFloat64() * math.Pow10(random.IntN(12)-6)
		text.WriteString(strconv.FormatFloat(values[k], 'g', -1, 64))
		if (k+1)%cols == 0 {
			text.WriteString(end)
		} else {
			text.WriteString(separator)
		}
	}
	return text.String(), values
}

func TestEveryDialectGivesTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for trial := range 300 {
		rows, cols := 1+random.IntN(9), 2+random.IntN(5)
		if trial%50 == 0 {
			rows, cols = rows*3, cols*3000
		}
		separator, end := pick(",", ", ", ";", "\t", " ", "|"), pick("\n", "\r\n", "\r", "\n\n")
		text, want := randomTable(random, rows, cols, separator, end)
		if separator[0] != ',' {
			text = strings.ReplaceAll(text, ".", pick(".", ","))
		}
		text = pick("", "Title"+end+end) + pick("", strings.Repeat("name"+separator, cols-1)+"y"+end) + text
		a, err := Read(iotest.HalfReader(strings.NewReader(text)), format.DefaultLimits())
		if err != nil || a.Cols != cols || !slices.Equal(a.Values, want) {
			t.Fatalf("%.300q was misread: %v", text, err)
		}
	}
}

// Everything allocated, garbage included, bounds the peak from above.
func TestMemoryStaysNearTheMatrix(t *testing.T) {
	const rows, cols = 20_000, 100
	text := strings.Repeat(strings.Repeat("0.5,", cols-1)+"1\n", rows)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := read(text)
	runtime.ReadMemStats(&after)
	if ratio := float64(after.TotalAlloc-before.TotalAlloc) / (8 * rows * cols); err != nil || ratio > 2.5 {
		t.Errorf("allocated %.2f times the matrix, with the error %v", ratio, err)
	}
}

func BenchmarkRead(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	full, values := randomTable(random, 20_000, 100, ",", "\n")
	var rounded []byte
	for k := range values {
		rounded = strconv.AppendFloat(rounded, math.Round(1e6*random.NormFloat64())/1e6, 'f', -1, 64)
		rounded = append(rounded, ",\n"[k%100/99])
	}
	for _, c := range []struct{ name, text string }{
		{"full precision", full},
		{"six decimals", string(rounded)},
		{"decimal commas", strings.NewReplacer(",", ";", ".", ",").Replace(string(rounded))},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(c.text)))
			for b.Loop() {
				if _, err := read(c.text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	for _, seeds := range []map[string]string{readings, refusals} {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		check := func(a *format.Array) {
			if a.Rows < 1 || a.Cols < 1 || a.Layout != format.CSC && len(a.Values) != a.Rows*a.Cols || a.Names != nil && len(a.Names) != a.Cols || slices.ContainsFunc(a.Values, math.IsNaN) {
				t.Fatalf("gave %+v", a)
			}
		}
		if a, err := Read(strings.NewReader(text), smallLimits()); !faulttest.Refused(t, err) {
			check(a)
		}
		if selector, err := ReadDataset(strings.NewReader(text), smallLimits()); !faulttest.Refused(t, err) {
			if d, err := selector(format.Selection{Target: "1", Labels: format.TwoLabels}); !faulttest.Refused(t, err) {
				if check(d.A); len(d.B) != d.A.Rows || slices.ContainsFunc(d.B, math.IsNaN) {
					t.Fatalf("gave b = %v for %d rows", d.B, d.A.Rows)
				}
			}
		}
	})
}
