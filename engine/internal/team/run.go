package team

// Run calls do for each part from 0 to parts-1 and returns when all are done.
// Parts are claimed in order by whichever thread is free, the caller included,
// so a worker that gets no processor delays nothing. If a part panics, Run
// panics with the same value once no part is running. A Run inside another
// stays on its own thread.
func (t *Team) Run(parts int, do func(part int)) {
	threads := 1
	if parts > 1 {
		threads = min(parts, t.Size())
	}
	if threads == 1 || t.running.Swap(true) {
		for part := range parts {
			do(part)
		}
		return
	}
	t.hire(threads - 1)
	t.do, t.parts = do, parts
	t.threads.Store(int64(threads))
	t.unfinished.Store(int64(parts))
	// The caller keeps part 0, whose data is then in its cache from run to run.
	t.unclaimed.Store(int64(parts - 1))
	for _, worker := range t.workers[:threads-1] {
		worker.wake()
	}
	t.runPart(0)
	t.runUnclaimed(0)
	t.caller.await(func() bool { return t.unfinished.Load() == 0 })

	t.do = nil
	value := t.panicked.Swap(nil)
	t.running.Store(false)
	if value != nil {
		panic(*value)
	}
}

// hire starts workers until there are count.
func (t *Team) hire(count int) {
	if t.caller.alarm == nil {
		t.caller.alarm = make(chan struct{}, 1)
	}
	for len(t.workers) < count {
		worker := &sleeper{alarm: make(chan struct{}, 1)}
		rank := len(t.workers) + 1
		t.workers = append(t.workers, worker)
		t.exited.Go(func() { t.work(worker, rank) })
		handOver()
	}
}

// work is the life of the team's thread number rank.
func (t *Team) work(self *sleeper, rank int) {
	wanted := func() bool {
		return t.left.Load() || t.unclaimed.Load() > 0 && int64(rank) < t.threads.Load()
	}
	for !t.left.Load() {
		t.runUnclaimed(rank)
		self.await(wanted)
	}
}

// runUnclaimed runs parts while some are left and the run has room for thread number rank.
func (t *Team) runUnclaimed(rank int) {
	for {
		count := t.unclaimed.Load()
		if count == 0 || int64(rank) >= t.threads.Load() {
			return
		}
		if t.unclaimed.CompareAndSwap(count, count-1) {
			t.runPart(t.parts - int(count))
		}
	}
}

func (t *Team) runPart(part int) {
	defer func() {
		if value := recover(); value != nil {
			escaped := value // only a panic pays for the allocation
			t.panicked.CompareAndSwap(nil, &escaped)
		}
		if t.unfinished.Add(-1) == 0 {
			t.caller.wake()
		}
	}()
	t.do(part)
}
