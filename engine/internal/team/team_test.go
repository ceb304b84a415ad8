package team

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func useProcessors(t *testing.T, n int) {
	previous := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(previous) })
}

func join(tb testing.TB, limit int) *Team {
	team := Join(tb.Context(), limit)
	team.Parts(startWork)
	tb.Cleanup(team.Leave)
	return team
}

// meet runs parts that each wait for all the others, so it returns only if
// each has a thread. They then call after.
func meet(team *Team, parts int, after func(part int)) {
	var arrived sync.WaitGroup
	arrived.Add(parts)
	team.Run(parts, func(part int) {
		arrived.Done()
		arrived.Wait()
		after(part)
	})
}

func awaitParked(s *sleeper) {
	for !s.parked.Load() {
		runtime.Gosched()
	}
}

func TestEachPartRunsOnce(t *testing.T) {
	useProcessors(t, 8)
	var teams sync.WaitGroup
	for seed := range uint64(2) {
		team, random := join(t, 0), rand.New(rand.NewPCG(seed, 0))
		teams.Go(func() {
			for range 5000 {
				runs := make([]int, random.IntN(9))
				team.Run(len(runs), func(part int) { runs[part]++ })
				if slices.ContainsFunc(runs, func(n int) bool { return n != 1 }) {
					t.Errorf("parts ran %v times", runs)
					return
				}
			}
		})
	}
	teams.Wait()
}

func TestParkedThreadsWake(t *testing.T) {
	useProcessors(t, 3)
	team := join(t, 0)
	for range 5 {
		var finished atomic.Int64
		meet(team, 3, func(part int) {
			if part > 0 {
				awaitParked(&team.caller)
			}
			finished.Add(1)
		})
		if finished.Load() != 3 {
			t.Fatalf("Run returned after %d parts of 3", finished.Load())
		}
		for _, worker := range team.workers {
			awaitParked(worker)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	useProcessors(t, 2)
	team := join(t, 0)
	for _, culprit := range []any{1, 0, nil} {
		func() {
			defer func() {
				if got := recover(); got != culprit {
					t.Errorf("recovered %v, want %v", got, culprit)
				}
			}()
			meet(team, 2, func(part int) {
				if part == culprit {
					panic(part)
				}
			})
		}()
	}
}

func TestNestedAndLateRunsComplete(t *testing.T) {
	useProcessors(t, 2)
	team := join(t, 0)
	var runs atomic.Int64
	count := func(int) { runs.Add(1) }
	meet(team, 2, func(int) { team.Run(3, count) })
	team.Leave()
	team.Run(4, count)
	if runs.Load() != 10 {
		t.Errorf("%d parts ran, want 10", runs.Load())
	}
}

func TestTeamsShareTheProcessors(t *testing.T) {
	useProcessors(t, 6)
	first := join(t, 0)
	got := []int{first.Size(), first.Parts(100), first.Parts(4 * workPerPart), first.Parts(1 << 30)}
	second := join(t, 2)
	got = append(got, first.Size(), second.Size())
	second.Leave()
	second.Leave()
	got = append(got, first.Size())
	for range 9 {
		join(t, 0)
	}
	got = append(got, first.Size())
	if want := []int{6, 1, 4, 6, 3, 2, 6, 1}; !slices.Equal(got, want) {
		t.Errorf("sizes are %v, want %v", got, want)
	}
}

func TestStoppedFollowsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	team := Join(ctx, 0)
	defer team.Leave()
	before := team.Stopped()
	cancel()
	if before || !team.Stopped() {
		t.Errorf("Stopped is %v before cancelling and %v after", before, team.Stopped())
	}
}

func TestSharesTileTheRangeEvenly(t *testing.T) {
	for n := range 200 {
		for parts := 1; parts < 9; parts++ {
			end := 0
			for part := range parts {
				from, to := Share(n, parts, part)
				if from != end || to < from || to-from > n/parts+16 || to%8 != 0 && to != n {
					t.Fatalf("Share(%d, %d, %d) = %d, %d after %d", n, parts, part, from, to, end)
				}
				end = to
			}
			if end != n {
				t.Fatalf("%d shares of %d end at %d", parts, n, end)
			}
		}
	}
}

func BenchmarkRun(b *testing.B) {
	team := join(b, 0)
	b.ReportAllocs()
	for b.Loop() {
		team.Run(2, func(int) {})
	}
}

func TestATeamWorksAloneUntilItsWorkAddsUp(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	team := Join(t.Context(), 0)
	defer team.Leave()
	const work = 4 * workPerPart
	for done := work; done <= aloneWork; done += work {
		if parts := team.Parts(work); (parts > 1) != (done == aloneWork) {
			t.Fatalf("%d parts after %d multiply-adds", parts, done)
		}
	}
}
