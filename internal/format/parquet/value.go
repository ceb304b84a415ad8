package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	parquetgo "github.com/parquet-go/parquet-go"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/twometric/twometric/internal/format/grid"
)

const (
	secondsPerDay = 24 * 60 * 60
	// julianEpoch is the Julian day of 1 January 1970.
	julianEpoch = 2440588
	// longestDecimal is the bytes of Arrow's widest decimal.
	longestDecimal = 32
)

// A writer appends a value that is not null, without quotes.
type writer func(line []byte, value parquetgo.Value) []byte

// plainWriters are for columns whose type says no more than how they are stored.
var plainWriters = map[parquetgo.Kind]writer{
	parquetgo.Boolean:   func(line []byte, v parquetgo.Value) []byte { return strconv.AppendBool(line, v.Boolean()) },
	parquetgo.Int32:     writeSigned,
	parquetgo.Int64:     writeSigned,
	parquetgo.Int96:     writeInt96,
	parquetgo.Float:     func(line []byte, v parquetgo.Value) []byte { return grid.AppendFloat(line, float64(v.Float()), 32) },
	parquetgo.Double:    func(line []byte, v parquetgo.Value) []byte { return grid.AppendFloat(line, v.Double(), 64) },
	parquetgo.ByteArray: writeText,
}

// writerFor returns nil for a column that has no place in a table.
func writerFor(c *parquetgo.Column, isHalf bool) writer {
	if !c.Leaf() || c.Repeated() {
		return nil
	}
	if isHalf {
		return writeHalf
	}
	var logical spec.LogicalTypeValue
	if annotation := c.Type().LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	switch logical := logical.(type) {
	case *spec.NullType:
		return func(line []byte, _ parquetgo.Value) []byte { return line }
	case *spec.IntType:
		if !logical.IsSigned {
			return writeUnsigned
		}
	case *spec.DecimalType:
		return decimalWriter(int(logical.Scale))
	case *spec.DateType:
		return timeWriter(secondsPerDay*time.Second, grid.AppendTime)
	case *spec.TimestampType:
		return timeWriter(logical.Unit.Value.Duration(), grid.AppendTime)
	case *spec.TimeType:
		return timeWriter(logical.Unit.Value.Duration(), grid.AppendClock)
	case *spec.UUIDType:
		return writeHex
	}
	return plainWriters[c.Type().Kind()]
}

// halfFloats names the columns of 16-bit floats, which parquet-go takes for bytes.
func halfFloats(footer *spec.FileMetaData) map[string]bool {
	names := map[string]bool{}
	for _, element := range footer.Schema {
		if _, isHalf := element.LogicalType.Value.(*spec.Float16Type); isHalf {
			names[element.Name] = true
		}
	}
	return names
}

func integer(v parquetgo.Value) int64 {
	if v.Kind() == parquetgo.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func writeSigned(line []byte, v parquetgo.Value) []byte {
	return strconv.AppendInt(line, integer(v), 10)
}

func writeUnsigned(line []byte, v parquetgo.Value) []byte {
	if v.Kind() == parquetgo.Int32 {
		return strconv.AppendUint(line, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(line, v.Uint64(), 10)
}

// writeText takes bytes for text where it can, since old programs mark no strings.
func writeText(line []byte, v parquetgo.Value) []byte {
	if text := v.ByteArray(); utf8.Valid(text) && bytes.IndexByte(text, 0) < 0 {
		return append(line, text...)
	}
	return writeHex(line, v)
}

// writeHex puts a letter first, lest the digits be read as a number.
func writeHex(line []byte, v parquetgo.Value) []byte {
	return hex.AppendEncode(append(line, 'x'), v.ByteArray())
}

// writeHalf decodes IEEE 754's binary16.
func writeHalf(line []byte, v parquetgo.Value) []byte {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		value = math.Inf(1)
	case exponent == 31:
		value = math.NaN()
	}
	if bits>>15 == 1 {
		value = -value
	}
	return grid.AppendFloat(line, value, 64)
}

// writeInt96 writes Spark's timestamp: nanoseconds, and then a Julian day.
func writeInt96(line []byte, v parquetgo.Value) []byte {
	words := v.Int96()
	return grid.AppendTime(line, time.Unix((int64(words[2])-julianEpoch)*secondsPerDay, int64(words[1])<<32|int64(words[0])))
}

// timeWriter is for a count of units since 1970, or since midnight.
func timeWriter(unit time.Duration, write func([]byte, time.Time) []byte) writer {
	return func(line []byte, v parquetgo.Value) []byte {
		count := integer(v)
		if unit > time.Second {
			return write(line, time.Unix(count*int64(unit/time.Second), 0))
		}
		perSecond := int64(time.Second / unit)
		return write(line, time.Unix(count/perSecond, count%perSecond*int64(unit)))
	}
}

// decimalWriter is for whole numbers that are to be divided by 10^scale.
func decimalWriter(scale int) writer {
	exponent := "e" + strconv.Itoa(-scale)
	return func(line []byte, v parquetgo.Value) []byte {
		// Out of range, the value is infinite, which the table then refuses.
		value, _ := strconv.ParseFloat(unscaled(v)+exponent, 64)
		return grid.AppendFloat(line, value, 64)
	}
}

func unscaled(v parquetgo.Value) string {
	if v.Kind() == parquetgo.Int32 || v.Kind() == parquetgo.Int64 {
		return strconv.FormatInt(integer(v), 10)
	}
	digits := v.ByteArray()
	if len(digits) > longestDecimal {
		panic("a decimal has more than 256 bits")
	}
	number := new(big.Int).SetBytes(digits)
	if len(digits) > 0 && digits[0] >= 0x80 {
		number.Sub(number, new(big.Int).Lsh(big.NewInt(1), 8*uint(len(digits))))
	}
	return number.String()
}
