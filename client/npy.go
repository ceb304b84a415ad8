package client

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const chunkBytes = 32 << 10

// writeHeader begins a NumPy file of version 1.0, whose data start at a multiple of 64 bytes.
func writeHeader(w io.Writer, dtype, shape string) error {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, shape)
	text += strings.Repeat(" ", alignment-1-(len(magic)+2+len(text))%alignment) + "\n"
	_, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...))
	return err
}

// element is how NumPy stores a T.
type element[T any] struct {
	dtype  string
	append func([]byte, T) []byte
}

var (
	floats = element[float64]{"<f8", func(b []byte, v float64) []byte { return binary.LittleEndian.AppendUint64(b, math.Float64bits(v)) }}
	ints   = element[int]{"<i8", func(b []byte, v int) []byte { return binary.LittleEndian.AppendUint64(b, uint64(v)) }}
	int32s = element[int32]{"<i4", func(b []byte, v int32) []byte { return binary.LittleEndian.AppendUint32(b, uint32(v)) }}
)

// write encodes values through buffer, which has room for chunkBytes.
func (e element[T]) write(w io.Writer, buffer []byte, values []T) error {
	for chunk := range slices.Chunk(values, chunkBytes/8) {
		buffer = buffer[:0]
		for _, v := range chunk {
			buffer = e.append(buffer, v)
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

// vector is a .npy file of one dimension.
func (e element[T]) vector(name string, values []T) part {
	return part{name, func(w io.Writer) error {
		if err := writeHeader(w, e.dtype, fmt.Sprintf("%d,", len(values))); err != nil {
			return err
		}
		return e.write(w, make([]byte, min(8*len(values), chunkBytes)), values)
	}}
}

// writeDense writes a .npy file of two dimensions.
func writeDense(w io.Writer, rows, cols int, row func(i int) []float64) error {
	err, buffer := writeHeader(w, floats.dtype, fmt.Sprintf("%d, %d", rows, cols)), make([]byte, chunkBytes)
	for i := 0; i < rows && err == nil; i++ {
		err = floats.write(w, buffer, row(i))
	}
	return err
}

// writeSparse writes the archive of scipy.sparse.save_npz, uncompressed.
func writeSparse(w io.Writer, format string, rows, cols int, arrays []part) error {
	formatName := part{"format", func(w io.Writer) error {
		err := writeHeader(w, "|S3", "")
		if err == nil {
			_, err = io.WriteString(w, format)
		}
		return err
	}}
	archive := zip.NewWriter(w)
	for _, array := range append([]part{formatName, ints.vector("shape", []int{rows, cols})}, arrays...) {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: array.name + ".npy", Method: zip.Store})
		if err == nil {
			err = array.write(file)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}
