package fieldtest

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/twometric/twometric/client"
	"github.com/twometric/twometric/engine"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// member is one field of one struct.
type member struct {
	owner reflect.Type
	name  string
}

func (m member) String() string { return m.owner.String() + "." + m.name }

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)

func (m member) jsonName() string {
	if name, ok := jsonNames[m.String()]; ok {
		return name
	}
	return strings.ToLower(wordStart.ReplaceAllString(m.name, "${1}${3}_${2}${4}"))
}

func (m member) isExemptFrom(p place) bool {
	return slices.Contains(exemptions[m.String()].from, p)
}

// field is the way from a request or a report down to one value.
type field []member

func (f field) last() member { return f[len(f)-1] }

func (f field) String() string {
	name := f[0].owner.Name()
	for _, m := range f {
		name += "." + m.name
	}
	return name
}

// fieldsOf lists the fields below a struct. One that holds itself, as a result
// does, is entered again only as far as its first field.
func fieldsOf(owner reflect.Type, above field) (fields []field) {
	again := slices.ContainsFunc(above, func(m member) bool { return m.owner == owner })
	for declared := range owner.Fields() {
		if !declared.IsExported() {
			continue
		}
		f, inner := append(slices.Clip(above), member{owner, declared.Name}), declared.Type
		for inner.Kind() == reflect.Pointer || inner.Kind() == reflect.Slice {
			inner = inner.Elem()
		}
		if _, whole := samples[declared.Type]; whole || inner.Kind() != reflect.Struct {
			fields = append(fields, f)
		} else {
			fields = append(fields, fieldsOf(inner, f)...)
		}
		if again {
			break
		}
	}
	return fields
}

// enter follows pointers and lists down to a struct, making any that are missing.
func enter(v reflect.Value) reflect.Value {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return enter(v.Elem())
	case reflect.Slice:
		if v.Len() == 0 {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		}
		return enter(v.Index(0))
	}
	return v
}

// in finds the field by its Go names below the pointer root, so that it serves
// for the client's twins of the types too.
func (f field) in(root any) (reflect.Value, error) {
	v := reflect.ValueOf(root)
	for _, m := range f {
		owner := enter(v)
		if v = owner.FieldByName(m.name); !v.IsValid() {
			return v, fmt.Errorf("%v has no field %s", owner.Type(), m.name)
		}
	}
	return v, nil
}

// set gives the field, and any companion, its sample value.
func (f field) set(root any) error {
	if name, ok := companions[f.last().String()]; ok {
		companion := slices.Clone(f)
		companion[len(f)-1].name = name
		if err := companion.set(root); err != nil {
			return err
		}
	}
	v, err := f.in(root)
	if err != nil {
		return err
	}
	return setSample(v)
}

// arrivedIn checks that the field has its sample value.
func (f field) arrivedIn(root any) error {
	got, err := f.in(root)
	if err != nil {
		return err
	}
	want := reflect.New(got.Type()).Elem()
	if err := setSample(want); err != nil {
		return err
	}
	if !reflect.DeepEqual(got.Interface(), want.Interface()) {
		return fmt.Errorf("%v arrived as %v", want, got)
	}
	return nil
}

// jsonPath returns the keys that lead to the field.
func (f field) jsonPath() (keys []string) {
	for _, m := range f {
		if name := m.jsonName(); name != "" {
			keys = append(keys, name)
		}
	}
	return keys
}

// json returns a document that holds only the field's sample value.
func (f field) json() ([]byte, error) {
	v, err := f.in(reflect.New(f[0].owner).Interface())
	if err == nil {
		err = setSample(v)
	}
	if err != nil {
		return nil, err
	}
	value := v.Interface()
	switch v := value.(type) {
	case time.Duration:
		value = v.Seconds()
	case *engine.Matrix:
		value = [][]float64{sampleRow}
	}
	if other, ok := jsonValues[f.last().String()]; ok {
		value = other
	}
	for i, m := range slices.Backward(f) {
		if declared, _ := m.owner.FieldByName(m.name); i < len(f)-1 && declared.Type.Kind() == reflect.Slice {
			value = []any{value}
		}
		if name := m.jsonName(); name != "" {
			value = map[string]any{name: value}
		}
	}
	return json.Marshal(value)
}

// The samples are values that the decoder of requests admits for any field.
const (
	sampleFloat = 0.5
	sampleInt   = 3
)

var (
	sampleRow = []float64{1, 2}
	samples   = map[reflect.Type]any{
		reflect.TypeFor[time.Duration]():     1500 * time.Millisecond,
		reflect.TypeFor[map[string]string](): map[string]string{"A": "one", "b_batch": "two"},
		reflect.TypeFor[*engine.Matrix]():    must(engine.NewDense(1, 2, sampleRow)),
		reflect.TypeFor[*client.Matrix]():    client.MatrixFromGonum(mat.NewDense(1, 2, sampleRow)),
	}
)

func setSample(v reflect.Value) error {
	if sample, ok := samples[v.Type()]; ok {
		v.Set(reflect.ValueOf(sample))
		return nil
	}
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(sampleInt)
	case v.CanFloat():
		v.SetFloat(sampleFloat)
	case v.Kind() == reflect.String:
		v.SetString("sample")
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return setSample(v.Elem())
	case v.Kind() == reflect.Slice:
		// Two entries, since a list of one may be sent as a number.
		entry := reflect.New(v.Type().Elem()).Elem()
		if err := setSample(entry); err != nil {
			return err
		}
		v.Set(reflect.Append(v, entry, entry))
	default:
		return fmt.Errorf("the test has no sample of a %v", v.Type())
	}
	return nil
}
