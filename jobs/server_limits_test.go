package jobs

import (
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

func TestBudgetFollowsTheSmallestServer(t *testing.T) {
	if testing.Short() {
		t.Skip("elections take seconds")
	}
	const limit = 64 << 20
	options := clusterOptions(t, 16*limit)
	options[0].JetStreamMaxStore = limit
	servers, g := startServers(t, options), newGate()
	conn := connect(t, servers[1])
	s := must(openStore(t.Context(), conn, Config{Replicas: 3, Logger: quiet}))
	check(s.askServers(t.Context()))
	if len(s.limits) != len(servers) || s.limits["n0"].bytes > limit {
		t.Errorf("the servers answered %v", s.limits)
	}

	q := open(t, Config{Conn: conn, Replicas: 3, Runner: g.run, MaxStoredBytes: defaultBudget, Lease: 3 * time.Second})
	eventually(t, "the budget came down", func() bool { return q.StorageBudget() <= limit/2 })
	if budget := q.StorageBudget(); budget < limit/4 {
		t.Errorf("the budget is %d under a limit of %d", budget, limit)
	}
	fillAndFree(t, g, q)
}

func TestOnlyAWholeRoundRaisesTheLimit(t *testing.T) {
	s := must(openStore(t.Context(), sharedServer(t), Config{Replicas: 1, Logger: quiet}))
	actual := s.unreserved.Swap(lastProbe)
	must(s.askLeader(t.Context()))
	if got := s.unreserved.Load(); got != lastProbe {
		t.Errorf("one answer raised the limit to %d", got)
	}
	check(s.askServers(t.Context()))
	if got := s.unreserved.Load(); got != actual || actual <= lastProbe {
		t.Errorf("after a round the limit is %d, and at first it was %d", got, actual)
	}
}

func TestAHandoverLeavesAQueueReady(t *testing.T) {
	if testing.Short() {
		t.Skip("elections take seconds")
	}
	// With so long a lease, the queue makes no handovers of its own.
	q := open(t, Config{Conn: connect(t, startCluster(t)[0]), Replicas: 3, Lease: 1000 * time.Hour})
	for range 3 {
		followers := must(q.store.askLeader(t.Context()))
		check(q.store.handOver(t.Context(), followers[0].Name))
		check(q.Ready(t.Context()))
		pause(t.Context(), handoverPause)
	}
}

func TestServersAreAskedOnlyWhenTheyMatter(t *testing.T) {
	limits, leader, now := serverLimits{}, "a", time.Now()
	actual, offline := map[string]int64{"a": 9, "b": 4, "c": 6}, ""
	round := func(what string, after time.Duration, least int64, want ...string) {
		t.Helper()
		now = now.Add(after)
		var asked []string
		for next := leader; next != "" && len(asked) < maxHandovers; {
			leader, asked = next, append(asked, next)
			servers := &jetstream.ClusterInfo{Leader: leader}
			for _, name := range []string{"a", "b", "c"} {
				if name != leader && actual[name] > 0 {
					servers.Replicas = append(servers.Replicas, &jetstream.PeerInfo{Name: name, Offline: name == offline})
				}
			}
			limits.record(servers, actual[leader], now)
			next = limits.next(servers.Replicas, now)
		}
		if !slices.Equal(asked, want) || limits.least() != least {
			t.Errorf("%s: asked %v and found %d, want %v and %d", what, asked, limits.least(), want, least)
		}
	}
	round("at first", 0, 4, "a", "b", "c")
	round("the smallest gets the lead", probeInterval, 4, "c", "b")
	round("and keeps it", probeInterval, 4, "b")
	leader, offline = "a", "b"
	round("it is down", probeInterval, 4, "a")
	actual["b"], offline = 9, ""
	round("it has grown", probeInterval, 6, "a", "b", "c")
	actual["a"] = 2
	round("another has shrunk", limitLife+1, 2, "c", "a", "b")
	delete(actual, "a")
	round("that one has left", probeInterval, 6, "b", "c")
}
