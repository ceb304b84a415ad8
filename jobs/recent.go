package jobs

import (
	"hash/maphash"
	"sync/atomic"
)

// recent keeps the records that this queue has just created, which spares its
// own workers a read. It holds at most 8 MiB of inline payloads, and a newer
// record may push out any other.
//
// A record from it may be out of date, so it serves only as the guess of a
// compare-and-set.
type recent [256]atomic.Pointer[record]

var recentSeed = maphash.MakeSeed()

func (c *recent) place(nonce string) *atomic.Pointer[record] {
	return &c[maphash.String(recentSeed, nonce)%uint64(len(c))]
}

// keep takes a stored record that nobody will change.
func (c *recent) keep(r *record) { c.place(r.Nonce).Store(r) }

// take removes and returns the record of a submission, or nil.
func (c *recent) take(id, nonce string) *record {
	place := c.place(nonce)
	r := place.Load()
	if r == nil || r.ID != id || r.Nonce != nonce {
		return nil
	}
	place.CompareAndSwap(r, nil)
	return r
}
