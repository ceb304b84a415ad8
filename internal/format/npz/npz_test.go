package npz

import (
	"archive/zip"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
	"github.com/twometric/twometric/internal/format/formattest"
	"github.com/twometric/twometric/internal/format/npy/npytest"
)

var reader = formattest.Reader(Read)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// archive takes names and contents in turn.
func archive(method uint16, members ...string) string {
	var file strings.Builder
	w := zip.NewWriter(&file)
	for i := 0; i < len(members); i += 2 {
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: members[i] + suffix, Method: method})), members[i+1]))
	}
	must(0, w.Close())
	return file.String()
}

func layout(name string) string { return npytest.File("|S3", "False", "()", []byte(name)) }

func byCoords(coords string) string {
	return archive(zip.Store, "coords", coords, "format", layout("coo"),
		"shape", npytest.File("<i8", "False", "(2,)", []int64{2, 3}),
		"data", npytest.File("<f8", "False", "(3,)", []float64{1, 2, 3}))
}

func TestOneDimensionIsARow(t *testing.T) {
	// The file is save_npz of coo_array([0, 1.5, 0, -2]), by SciPy 1.18.
	reader.Want(t, string(must(os.ReadFile("testdata/coo-1d.npz"))), [][]float64{{0, 1.5, 0, -2}})
}

// samples all hold the same matrix. The files are as SciPy saves it, one through a pipe.
func samples() []string {
	files := []string{archive(zip.Store,
		"data", npytest.File(">f8", "False", "(3,)", []float64{1, 2, 3}),
		"indices", npytest.File("<i8", "False", "(3,)", []int64{0, 2, 1}),
		"indptr", npytest.File("<i8", "False", "(3,)", []int64{0, 2, 3}),
		"shape", npytest.File("<i8", "False", "(2,)", []int64{2, 3}),
		"format", npytest.File("<U3", "False", "()", []rune("csr")))}
	for _, name := range []string{"csr", "csc-stored", "coo-piped"} {
		files = append(files, string(must(os.ReadFile("testdata/"+name+".npz"))))
	}
	return append(files,
		byCoords(npytest.File("<i4", "False", "(2, 3)", []int32{0, 0, 1, 0, 2, 1})),
		byCoords(npytest.File("<i8", "True", "(2, 3)", []int64{0, 0, 0, 2, 1, 1})))
}

var want = [][]float64{{1, 0, 2}, {0, 3, 0}}

func TestNoDamageIsMisread(t *testing.T) {
	for _, file := range samples() {
		reader.Want(t, file, want)
		for i := range strings.Index(file, directoryStart) {
			if _, err := Read(strings.NewReader(file[:i]), formattest.Small()); !faulttest.Refused(t, err) {
				t.Fatalf("accepted the first %d bytes", i)
			}
			flipped := file[:i] + string([]byte{file[i] ^ 1}) + file[i+1:]
			if _, err := Read(strings.NewReader(flipped), formattest.Small()); !faulttest.Refused(t, err) {
				reader.Want(t, flipped, want)
			}
		}
	}
}

var (
	one      = npytest.File("<i4", "False", "(1,)", []int32{1})
	refusals = formattest.Refusals{
		fault.Unreadable: {archive(zip.Store, "row", one, "row", one): "twice", archive(zip.Deflate, "row", one+"x"): "damaged"},
		fault.Invalid: {
			byCoords(npytest.File("<i4", "False", "(1, 3)", []int32{0, 1, 2})):                "expected 2 as in its shape",
			byCoords(npytest.File("<i4", "False", "(3, 1)", []int32{0, 1, 2})):                "one or two dimensions",
			archive(zip.Store, "format", layout("csr"), "coords", one):                        "coords of shape [1]",
			archive(zip.Deflate, "format", layout("bsr")):                                     "\"bsr\" layout",
			archive(zip.Deflate, "offsets", one):                                              "\"dia\" layout",
			archive(zip.Deflate, "arr_0", one):                                                "numpy.save",
			archive(zip.Deflate, "format", layout("coo"), "row", one):                         "archive of format, row",
			archive(zip.Deflate, "data", npytest.File("|O", "False", "(1,)", []byte{})):       "pickled",
			archive(zip.Store, "row", npytest.File("<i8", "False", "(1,)", []int64{1 << 32})): "4294967296, expected an index",
			archive(zip.Store, "row", npytest.File("<f8", "False", "(1,)", []float64{1})):     "expected integers",
		},
		fault.TooLarge: {
			byCoords(npytest.File("<i4", "False", "(2, 1000000000000)", []byte{})):                 "1000000000000 entries",
			archive(zip.Store, "shape", npytest.File("<i8", "False", "(2,)", []int64{1, 1e12})):    "1000000000000 columns",
			archive(zip.Store, "data", npytest.File("<f8", "False", "(1000000000000,)", []byte{})): "1000000000000 entries",
		},
	}
)

func TestRefusalsNameTheCause(t *testing.T) {
	reader.Refuses(t, refusals)
	limits := formattest.Small()
	limits.DecompressedBytes = 300
	_, err := Read(strings.NewReader(samples()[1]), limits)
	faulttest.Want(t, err, fault.TooLarge, "decompressed")
}

func FuzzRead(f *testing.F) { reader.Fuzz(f, refusals, samples()...) }
