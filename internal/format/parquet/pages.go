package parquet

import (
	"cmp"

	parquetgo "github.com/parquet-go/parquet-go"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/twometric/twometric/internal/format/grid"
)

// valueBytes is the memory of a decoded value, beside any bytes of its own: a
// level, and a number or an offset.
const valueBytes = 9

// checkPages checks that every page holds what it announces, and that those which
// are decoded together fit in memory: a dictionary and a page of each column.
func (f *file) checkPages() error {
	room := grid.Room(f.limits)
	checker := &checker{file: f, pageRoom: grid.RoomFor(len(f.content), f.limits)}
	defer checker.close()
	for _, group := range f.Metadata().RowGroups {
		var memory int64
		for _, c := range f.columns {
			needed, err := checker.checkChunk(c, &group.Columns[c.Index()].MetaData, group.NumRows)
			if err != nil {
				return err
			}
			memory += needed
			if memory > room {
				return grid.TooLarge("a row group of the Parquet file", room)
			}
		}
	}
	return nil
}

type checker struct {
	*file
	inflater
	pageRoom int64
}

// checkChunk returns the memory that reading a column's chunk needs.
func (k *checker) checkChunk(c column, chunk *spec.ColumnMetaData, rows int64) (int64, error) {
	start, size := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset), chunk.TotalCompressedSize
	if start < 0 || size < 0 || size > int64(len(k.content))-start {
		return 0, damaged("a column that lies outside it")
	}
	var dictionary, largest int64
	for rest := k.content[start : start+size]; rows > 0; {
		var header spec.PageHeader
		length, err := decode(rest, &header, k.pageRoom)
		if err != nil {
			return 0, err
		}
		end := length + int(header.CompressedPageSize)
		if end < length || end > len(rest) || header.UncompressedPageSize < 0 {
			return 0, damaged("a page that lies outside its column")
		}
		p := newPage(&header)
		if p.values < 0 || !p.isDictionary && p.values > rows {
			return 0, damaged("a page of more values than there are rows")
		}
		memory, err := k.checkPage(c, p, rest[:end], length)
		if err != nil {
			return 0, err
		}
		if p.isDictionary {
			dictionary = max(dictionary, memory)
		} else {
			rows, largest = rows-p.values, max(largest, memory)
		}
		rest = rest[end:]
	}
	return dictionary + largest, nil
}

// page is what the three kinds of header have in common.
type page struct {
	*spec.PageHeader
	values       int64
	encoding     spec.Encoding
	isDictionary bool
}

func newPage(header *spec.PageHeader) page {
	switch header.Type {
	case spec.DictionaryPage:
		h := header.DictionaryPageHeader.V
		return page{header, int64(h.NumValues), h.Encoding, true}
	case spec.DataPageV2:
		h := header.DataPageHeaderV2.V
		return page{header, int64(h.NumValues), h.Encoding, false}
	}
	h := header.DataPageHeader.V
	return page{header, int64(h.NumValues), h.Encoding, false}
}

// checkPage returns the memory that decoding a page needs. Its content follows a
// header of headerSize bytes in stored.
func (k *checker) checkPage(c column, p page, stored []byte, headerSize int) (int64, error) {
	size := int64(max(int(p.UncompressedPageSize), len(stored)))
	if size > k.pageRoom {
		return 0, grid.TooLarge("a page of the Parquet file", k.pageRoom)
	}
	if err := grid.Charge(size, k.limits); err != nil {
		return 0, err
	}
	memory := size + p.values*valueBytes
	if p.encoding != spec.RLEDictionary && p.encoding != plainDictionary || p.isDictionary {
		memory += p.values * fixedLength(c)
	}
	if room := grid.Room(k.limits); memory > room {
		return 0, grid.TooLarge("a page of the Parquet file", room)
	}
	levels, values, err := k.unpack(c, p, stored[headerSize:])
	if err != nil {
		return 0, err
	}
	if err := checkRuns(levels, 1, p.values); err != nil {
		return 0, err
	}
	repeated, err := checkValues(p, values)
	return memory + repeated, err
}

// unpack returns a page's definition levels and its values, both still encoded.
func (k *checker) unpack(c column, p page, content []byte) (levels, values []byte, err error) {
	codec, size := c.Compression().CompressionCodec(), int(p.UncompressedPageSize)
	if p.Type != spec.DataPageV2 {
		values, err = k.inflate(codec, content, size)
		if err != nil || p.isDictionary || !c.Optional() {
			return nil, values, err
		}
		if p.DataPageHeader.V.DefinitionLevelEncoding != spec.RLE {
			return nil, nil, unsupported("nulls in the encoding " + p.DataPageHeader.V.DefinitionLevelEncoding.String())
		}
		return cutSized(values)
	}
	h := p.DataPageHeaderV2.V
	start := int(h.RepetitionLevelsByteLength)
	end := start + int(h.DefinitionLevelsByteLength)
	if start < 0 || end < start || end > min(len(content), size) {
		return nil, nil, damaged("levels that lie outside their page")
	}
	if h.IsCompressed.Valid && !h.IsCompressed.V {
		codec = spec.Uncompressed
	}
	values, err = k.inflate(codec, content[end:], size-end)
	if !c.Optional() {
		return nil, values, err
	}
	return content[start:end], values, err
}

func fixedLength(c column) int64 {
	if c.Type().Kind() != parquetgo.FixedLenByteArray {
		return 0
	}
	return int64(max(c.Type().Length(), 0))
}
