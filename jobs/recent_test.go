package jobs

import (
	"fmt"
	"testing"
)

func TestRecentGivesOnlyTheRecordAskedForAndOnlyOnce(t *testing.T) {
	var cache recent
	records := make([]*record, 4*len(cache))
	for i := range records {
		records[i] = &record{ID: fmt.Sprint("job", i), Nonce: fmt.Sprint("nonce", i)}
		cache.keep(records[i])
	}
	if newest := records[len(records)-1]; cache.take("another", newest.Nonce) != nil || cache.take(newest.ID, newest.Nonce) != newest {
		t.Error("the newest record should be given for its own id alone")
	}
	for _, r := range records {
		if got := cache.take(r.ID, r.Nonce); got != nil && got != r {
			t.Errorf("asked for %s, got %s", r.ID, got.ID)
		}
		if cache.take(r.ID, r.Nonce) != nil {
			t.Errorf("%s was given twice", r.ID)
		}
	}
}
