package request

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fields"
	"github.com/twometric/twometric/internal/format/jsonarray"
	"github.com/twometric/twometric/internal/format/jsonscan"
)

// A reader stores the value of a field.
type reader func(d *decoder, f *field, from source) error

var finite jsonscan.Entry = (*jsonscan.Scanner).Float

// shapeReaders has the reader of each shape that a field may be declared with.
var shapeReaders = map[string]reader{
	"MatrixByFeature": matrixReader(source.keyedMatrix),
	"Limit":           readLimit,
	"Targets":         readTargets,
	"PerRow":          perRow(finite),
	"Events":          perRow(jsonarray.Label),
	"FoldIDs":         readFoldIDs,
	"PerFeature":      readPerFeature,
	"OneOrPerFeature": readPerFeature,
	"Bound":           readPerFeature,
	"Groups":          readGroups,
	"Start":           readStart,
	"Gammas":          gammaReader(false),
	"GammaRatios":     gammaReader(true),
	"LossScale":       readLossScale,
	"Records":         readData,
	"Marks":           readMarks,
}

// typeReaders has the reader of a field without a shape.
var typeReaders = map[reflect.Type]reader{
	reflect.TypeFor[*engine.Matrix](): matrixReader(source.matrix),
	reflect.TypeFor[bool]():           plain(source.Bool),
	reflect.TypeFor[*bool]():          plain(source.Bool),
	reflect.TypeFor[int64]():          plain(source.Int),
	reflect.TypeFor[[]string]():       plain(source.labels),
	reflect.TypeFor[float64]():        readNumber,
	reflect.TypeFor[*float64]():       readNumber,
	reflect.TypeFor[int]():            readCount,
	reflect.TypeFor[time.Duration]():  readSeconds,
}

// readerOf returns nil for an object.
func readerOf(f fields.Field) reader {
	switch {
	case shapeReaders[f.Shape] != nil:
		return shapeReaders[f.Shape]
	case f.Shape != "":
	case typeReaders[f.Type] != nil:
		return typeReaders[f.Type]
	case f.Type.Kind() == reflect.String:
		return readText
	case fields.Indirect(f.Type).Kind() == reflect.Struct:
		return nil
	}
	panic(fmt.Sprintf("request: no reader for %v.%s", f.Owner, f.Name))
}

func plain[T any](read func(source) (T, error)) reader {
	return func(d *decoder, f *field, from source) error {
		value, err := read(from)
		d.set(f, value)
		return err
	}
}

// The engine reads 0 and "" as "use the default". A client who writes one means
// something else, so the fields that have such a default refuse it here. The engine checks the rest of a range.
const leaveOut = "; leave the field out for its default"

func readNumber(d *decoder, f *field, from source) (err error) {
	var value float64
	var isScalar bool
	isBound := math.IsInf(f.Absent, 0)
	if isBound {
		value, isScalar, err = from.scalar(entryOf(f))
	}
	switch {
	case isScalar:
	case f.Range.IsOpenBelow:
		value, err = readPositive(from)
	default:
		value, err = from.Float()
	}
	if !isBound || value != f.Absent {
		d.set(f, value)
	}
	return err
}

// entryOf reads one of a field's numbers. In a bound, null stands for the infinity that is no bound.
func entryOf(f *field) jsonscan.Entry {
	if math.IsInf(f.Absent, 0) {
		return jsonarray.Bound(int(math.Copysign(1, f.Absent)))
	}
	return finite
}

func readPositive(from source) (float64, error) {
	value, err := from.Float()
	if err == nil && value <= 0 {
		err = fault.Invalidf("found %v, expected a number above 0"+leaveOut, value)
	}
	return value, err
}

func readCount(d *decoder, f *field, from source) error {
	value, err := from.Int()
	if err == nil && float64(value) < f.Range.Least {
		err = fault.Invalidf("found %d, expected at least %v"+leaveOut, value, f.Range.Least)
	}
	d.set(f, min(value, math.MaxInt))
	return err
}

func readSeconds(d *decoder, f *field, from source) error {
	// A century is as good as for ever, and is far from overflowing a Duration.
	const longest = float64(100 * 365 * 24 * time.Hour)
	seconds, err := readPositive(from)
	// Never round down to 0, which would mean no limit.
	d.set(f, time.Duration(min(max(math.Round(seconds*float64(time.Second)), 1), longest)))
	return err
}

// readText reads one of a set of words in any letter case, or else a name, which may look like a number.
// The engine checks the words of its own types.
func readText(d *decoder, f *field, from source) (err error) {
	var text string
	if f.Enum != nil || f.Type != reflect.TypeFor[string]() {
		text, err = from.Text()
		if err == nil && f.Enum != nil && !slices.Contains(f.Enum, strings.ToLower(text)) {
			err = fault.Invalidf("found %s, expected one of %s", fault.Quote(text), strings.Join(f.Enum, ", "))
		}
		text = strings.ToLower(text)
	} else {
		text, err = from.label()
	}
	if err == nil && text == "" {
		err = fault.Invalidf("found empty text, expected a name" + leaveOut)
	}
	d.set(f, text)
	return err
}

// readLossScale reads a number above 0, or the word auto.
func readLossScale(d *decoder, _ *field, from source) error {
	text, isWord, err := from.columnName(d.limits)
	switch {
	case err != nil:
	case !isWord:
		d.Problem.LossScale, err = readPositive(from)
	case strings.EqualFold(text, "auto"):
		d.Problem.AutoLossScale = true
	default:
		err = fault.Invalidf("found %s, expected a number above 0, or auto", fault.Quote(text))
	}
	return err
}
