package records

import (
	"slices"
	"strings"
	"testing"

	"github.com/twometric/twometric/internal/format"
)

func TestKeysComeAndGo(t *testing.T) {
	table, err := Open(strings.NewReader(`[{"a":"NaN\t","z":{}},{"b":true,"a":NaN,"z":"\t"},{"b":null,"a":1e3}]`), format.DefaultLimits())
	if err != nil {
		t.Fatal(err)
	}
	got := slices.Concat(table.Names, table.Omitted)
	err = table.Lines(func(line []byte) bool { got = append(got, string(line)); return true })
	if want := []string{"a", "b", "z", "\"NaN\t\"\t", "\ttrue", "1e3\t"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestMatricesAreNotRecords(t *testing.T) {
	for head, want := range map[string]bool{
		`{"id":"m"}`: false, `{"formt":"csr","shape":[1,1]}`: false, `{"data":[1,2,`: false, `[[1]]`: false, `{}`: false,
		`{"id":1}{"id":2}`: true, `{"shape":"round","x":1}`: true, `{"id":1,"x":2,"y`: true,
	} {
		if Matches([]byte(head)) != want {
			t.Errorf("%s: want %v", head, want)
		}
	}
}
