package parquet

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	parquetgo "github.com/parquet-go/parquet-go"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
	"github.com/twometric/twometric/internal/format"
)

func TestValuesAsText(t *testing.T) {
	type row struct {
		Single float32  `parquet:"single"`
		Price  int64    `parquet:"price,decimal(2:10)"`
		Day    int32    `parquet:"day,date"`
		Gap    *float64 `parquet:"gap"`
		Text   string   `parquet:"text,delta"`
		List   []int32  `parquet:"list"`
		ID     string   `parquet:"id,dict"`
	}
	var file bytes.Buffer
	index := parquetgo.KeyValueMetadata("pandas", `{"index_columns":["id"]}`)
	if err := parquetgo.Write(&file, []row{{0.1, -125, 1, nil, "a\tb", []int32{1}, "p"}}, index); err != nil {
		t.Fatal(err)
	}
	table, err := Open(&file, format.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	got := slices.Concat(table.Names, table.Omitted)
	err = table.Lines(func(line []byte) bool { got = append(got, string(line)); return true })
	want := []string{"", "single", "price", "day", "gap", "text", "list", "p\t0.1\t-1.25\t1970-01-02\t\t\"a\tb\""}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestPagesHoldNoMoreThanTheyAnnounce(t *testing.T) {
	const billion = 1e9
	for encoding, data := range map[spec.Encoding][]byte{
		spec.RLEDictionary:     append(binary.AppendUvarint([]byte{1}, billion<<1), 0),
		spec.DeltaBinaryPacked: binary.AppendUvarint([]byte{128, 1, 4}, billion),
	} {
		_, err := checkValues(page{values: 10, encoding: encoding}, data)
		faulttest.Want(t, err, fault.TooLarge, "more values")
	}
	var in inflater
	defer in.close()
	for _, codec := range []spec.CompressionCodec{spec.Snappy, spec.Gzip, spec.Brotli, spec.Zstd, spec.Lz4Raw} {
		packed, err := parquetgo.LookupCompressionCodec(codec).Encode(nil, make([]byte, 10_000))
		if err != nil {
			t.Fatal(err)
		}
		_, err = in.inflate(codec, packed, 100)
		faulttest.Want(t, err, fault.Unreadable, "stated size")
	}
}
