package dense

import (
	"slices"
	"sync"

	"github.com/twometric/twometric/engine/internal/team"
)

// A shelf holds the scratch space that no thread is using.
type shelf struct {
	mutex sync.Mutex
	free  [][]float64
}

// A buffer is scratch space with arbitrary contents.
type buffer struct {
	data []float64
	home *shelf
}

// borrow may be called from any thread. The team's memory is not freed before
// the solve ends, so buffers are made with room to spare.
func (o *Ops) borrow(n int) buffer {
	data := o.spare.take(n)
	if data == nil {
		data = team.Take[float64](o.team, n+n/2)
	}
	return buffer{data[:n], &o.spare}
}

// take removes the smallest slice with room for n, if there is one.
func (s *shelf) take(n int) []float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	best := -1
	for k, data := range s.free {
		if cap(data) >= n && (best < 0 || cap(data) <= cap(s.free[best])) {
			best = k
		}
	}
	if best < 0 {
		return nil
	}
	data := s.free[best]
	s.free = slices.Delete(s.free, best, best+1)
	return data
}

func (b buffer) release() {
	b.home.mutex.Lock()
	defer b.home.mutex.Unlock()
	b.home.free = append(b.home.free, b.data)
}
