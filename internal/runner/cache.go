package runner

import (
	"container/list"
	"context"
	"sync"

	"github.com/twometric/twometric/internal/payload"
)

// cache keeps the most recently used matrices decoded, within a budget of bytes.
// It decides nothing about who may use one: callers ask storage first.
type cache struct {
	budget int64

	mu      sync.Mutex
	used    int64
	recent  list.List // Of *cached, the latest first.
	kept    map[string]*list.Element
	loading map[string]*cached
}

type cached struct {
	id     string
	bytes  int64
	loaded chan struct{}
	matrix *payload.Matrix // Set before loaded closes; nil if the load failed.
}

func newCache(budget int64) *cache {
	return &cache{budget: budget, kept: map[string]*list.Element{}, loading: map[string]*cached{}}
}

// get returns the matrix of an id. Callers that ask at once share one load, even
// of a matrix too large to keep. If it fails, perhaps only because its caller
// left, the next in line tries its own.
func (c *cache) get(ctx context.Context, id string, load func() (*payload.Matrix, error)) (*payload.Matrix, error) {
	for {
		entry, isNew := c.find(id)
		if isNew {
			return c.fill(entry, load)
		}
		select {
		case <-entry.loaded:
			if entry.matrix != nil {
				return entry.matrix, nil
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (c *cache) find(id string) (entry *cached, isNew bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, ok := c.kept[id]; ok {
		c.recent.MoveToFront(element)
		return element.Value.(*cached), false
	}
	if entry, ok := c.loading[id]; ok {
		return entry, false
	}
	c.loading[id] = &cached{id: id, loaded: make(chan struct{})}
	return c.loading[id], true
}

func (c *cache) fill(entry *cached, load func() (*payload.Matrix, error)) (_ *payload.Matrix, err error) {
	defer c.settle(entry) // Even after a panic, or the others would wait for ever.
	if entry.matrix, err = load(); err == nil {
		entry.bytes = entry.matrix.Bytes()
	}
	return entry.matrix, err
}

func (c *cache) settle(entry *cached) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.loading, entry.id)
	close(entry.loaded)
	if entry.matrix == nil || entry.bytes > c.budget {
		return
	}
	c.kept[entry.id] = c.recent.PushFront(entry)
	for c.used += entry.bytes; c.used > c.budget; {
		c.evict(c.recent.Back())
	}
}

func (c *cache) forget(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, ok := c.kept[id]; ok {
		c.evict(element)
	}
}

func (c *cache) evict(element *list.Element) {
	entry := c.recent.Remove(element).(*cached)
	delete(c.kept, entry.id)
	c.used -= entry.bytes
}
