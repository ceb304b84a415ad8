package client

import "testing"

func TestMatricesAreListedAcrossPages(t *testing.T) {
	const count = 60
	c := start(t, Hooks{})
	left := map[string]bool{}
	for range count {
		left[must(c.UploadMatrix(t.Context(), small.A)).ID] = true
	}
	for matrix, err := range c.Matrices(t.Context()) {
		if err != nil || !left[matrix.ID] {
			t.Fatalf("got %+v, %v", matrix, err)
		}
		delete(left, matrix.ID)
	}
	if len(left) > 0 {
		t.Errorf("%d of %d matrices were not listed", len(left), count)
	}
}
