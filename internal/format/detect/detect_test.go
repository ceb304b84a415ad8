package detect

import (
	"reflect"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/fault/faulttest"
	"github.com/twometric/twometric/internal/format"
	"github.com/twometric/twometric/internal/format/npy/npytest"
)

func TestFormatIsToldFromContent(t *testing.T) {
	want := format.Column([]float64{3, 4})
	for _, file := range []string{"[[3],[4]]", "\ufeff\r\n [[3], [4]]\n", npytest.File("<i2", "False", "(2, 1)", []int16{3, 4})} {
		if got, err := Read(strings.NewReader(file), format.DefaultLimits()); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v, %v", file, got, err)
		}
	}
	for file, text := range map[string]string{"": "an empty file", "\x89PNG\x00": `starts with "\x89PNG`} {
		_, err := Read(strings.NewReader(file), format.DefaultLimits())
		faulttest.Want(t, err, fault.Unreadable, text)
	}
}
