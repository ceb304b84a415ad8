// Package npytest makes .npy files for tests.
package npytest

import (
	"encoding/binary"
	"fmt"
	"strings"
)

// File returns a version 1.0 file. Its order and shape are written as in Python,
// such as "False" and "(2, 3)". Values is a slice of fixed-size numbers, stored
// in the byte order that descr gives.
func File(descr, fortranOrder, shape string, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, fortranOrder, shape)
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasPrefix(descr, ">") {
		order = binary.BigEndian
	}
	file := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	file, err := binary.Append(append(file, header...), order, values)
	if err != nil {
		panic(err)
	}
	return string(file)
}
