package client

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"
)

func TestClassesAreReadAsTextsOrNumbers(t *testing.T) {
	var w wireResult
	check(json.Unmarshal([]byte(`{"by_class": [{"class": -1, "x": [1], "intercept": 2}],
		"solutions": [{"by_class": [{"class": "a", "x": [3]}, {"class": "b", "x": {"size": 1}}]}]}`), &w))
	r := w.value()
	want := []ClassFit{{Class: -1, X: []float64{1}, Intercept: 2}, {Label: "a", X: []float64{3}}, {Class: 1, Label: "b", SparseX: &SparseVector{Size: 1}}}
	if got := slices.Concat(r.ByClass, r.Solutions[0].ByClass); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
