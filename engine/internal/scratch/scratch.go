// Package scratch lends a solve its working memory, and keeps it for the next.
//
// The first touch of a page costs far more than clearing it, up to a hundred
// times more under a hypervisor, and the garbage collector rarely hands the
// same pages back. For a solve of milliseconds that would be most of the time.
package scratch

import (
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/twometric/twometric/internal/pages"
)

const (
	// leastChunk is in words; a cache line is lineWords.
	leastChunk = 4 << 20 / 8
	lineWords  = 8
	// mostWords bounds both what one arena holds and what lies idle. An arena
	// frees nothing until its end, so beyond this it leaves memory to the collector.
	mostWords = 256 << 20 / 8
	// idleTime is how long unused memory is kept.
	idleTime = 30 * time.Second
)

// Arena hands out memory until Release. The zero value is ready, and safe for
// concurrent use.
type Arena struct {
	// Parent, if not nil, lends it all its memory. Then it must not be released, but may be rewound.
	Parent *Arena

	mutex  sync.Mutex
	chunks [][]uint64 // each is as long as its used part
	words  int
}

// Make returns n zeros, aligned to a cache line, that last until a is released.
// T must hold no pointers, since the collector does not look inside.
func Make[T any](a *Arena, n int) []T {
	s := Take[T](a, n)
	clear(s)
	return s
}

// Take is Make with arbitrary contents, so that entries never used cost nothing.
func Take[T any](a *Arena, n int) []T {
	size := int(unsafe.Sizeof(*new(T)))
	words := a.take((n*size + 8*lineWords - 1) / (8 * lineWords) * lineWords)
	if len(words) == 0 {
		return pages.Make[T](n)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), n)
}

func (a *Arena) take(n int) []uint64 {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	k := slices.IndexFunc(a.chunks, func(chunk []uint64) bool { return cap(chunk)-len(chunk) >= n })
	if k < 0 {
		chunk := a.newChunk(n)
		if chunk == nil {
			return nil
		}
		k, a.chunks, a.words = len(a.chunks), append(a.chunks, chunk), a.words+cap(chunk)
	}
	used := len(a.chunks[k])
	a.chunks[k] = a.chunks[k][:used+n]
	return a.chunks[k][used : used+n : used+n]
}

// newChunk returns an empty one with room for n words, or nil if the arena has grown too large.
func (a *Arena) newChunk(n int) []uint64 {
	switch {
	case a.Parent != nil: // Chunks grow with the arena, so that they are few and little of them is unused.
		return a.Parent.take(max(n, a.words/(8*lineWords)*lineWords))[:0]
	case a.words+max(n, leastChunk) > mostWords:
		return nil
	}
	return idle.take(max(n, leastChunk))
}

// Rewind takes back all that a has handed out, and keeps it to hand out again.
func (a *Arena) Rewind() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for k, chunk := range a.chunks {
		a.chunks[k] = chunk[:0]
	}
}

// Release takes back all that a has handed out.
func (a *Arena) Release() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	idle.put(a.chunks)
	a.chunks, a.words = nil, 0
}

// idle holds the chunks that no arena has.
var idle pool

type pool struct {
	mutex  sync.Mutex
	chunks [][]uint64 // least recently used first
	words  int
	expiry *time.Timer
}

// take returns an empty chunk with room for n words: the smallest that will do,
// and of those the warmest.
func (p *pool) take(n int) []uint64 {
	p.mutex.Lock()
	best := -1
	for k, chunk := range p.chunks {
		if cap(chunk) >= n && (best < 0 || cap(chunk) <= cap(p.chunks[best])) {
			best = k
		}
	}
	if best < 0 {
		p.mutex.Unlock()
		return pages.Make[uint64](n)[:0]
	}
	defer p.mutex.Unlock()
	chunk := p.chunks[best]
	p.chunks, p.words = slices.Delete(p.chunks, best, best+1), p.words-cap(chunk)
	return chunk[:0]
}

func (p *pool) put(chunks [][]uint64) {
	if len(chunks) == 0 {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, chunk := range slices.Backward(chunks) {
		p.chunks, p.words = append(p.chunks, chunk), p.words+cap(chunk)
	}
	for p.words > mostWords {
		p.words -= cap(p.chunks[0])
		p.chunks = slices.Delete(p.chunks, 0, 1)
	}
	if p.expiry == nil {
		p.expiry = time.AfterFunc(idleTime, p.empty)
	}
	p.expiry.Reset(idleTime)
}

func (p *pool) empty() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.chunks, p.words = nil, 0
}
