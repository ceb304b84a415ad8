package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// A request gets one answer, the leader's, so a smaller follower's refusal of a
// probe usually goes unheard. The servers therefore lead the holds in turn. A
// request sent during a handover is lost and must time out, so handovers are few:
// only the smallest server is asked at every probe, and it keeps the lead.
const (
	// limitLife is how long the answer of any other server serves.
	limitLife = 6 * time.Hour
	// maxHandovers allows for five servers, and for other nodes that move the lead meanwhile.
	maxHandovers = 15
	// handoverPause is ample for the vote, which begins at once.
	handoverPause = 200 * time.Millisecond
)

// serverLimits holds what each NATS server would reserve, by its name.
type serverLimits map[string]serverLimit

type serverLimit struct {
	bytes int64
	heard time.Time
}

// least returns the smallest limit, or 0 if none is known.
func (l serverLimits) least() (bytes int64) {
	for _, limit := range l {
		if bytes == 0 || limit.bytes < bytes {
			bytes = limit.bytes
		}
	}
	return bytes
}

// record takes the leader's answer, and forgets the servers that have left. One
// that is only down keeps its limit.
func (l serverLimits) record(servers *jetstream.ClusterInfo, bytes int64, now time.Time) {
	maps.DeleteFunc(l, func(name string, _ serverLimit) bool {
		return !slices.ContainsFunc(servers.Replicas, func(p *jetstream.PeerInfo) bool { return p.Name == name })
	})
	l[servers.Leader] = serverLimit{bytes, now}
}

// next returns a follower that is still to be asked in a round that began then, or "".
func (l serverLimits) next(followers []*jetstream.PeerInfo, began time.Time) string {
	least, confirmed := l.least(), false
	for _, limit := range l {
		confirmed = confirmed || limit.bytes == least && !limit.heard.Before(began)
	}
	for _, follower := range followers {
		limit := l[follower.Name]
		if !follower.Offline && (began.Sub(limit.heard) > limitLife || limit.bytes == least && !confirmed) {
			return follower.Name
		}
	}
	return ""
}

// askLeader learns one server's limit, and returns its followers. Only one
// goroutine calls it at a time.
func (s *store) askLeader(ctx context.Context) ([]*jetstream.PeerInfo, error) {
	bytes, servers, err := s.probe(ctx)
	if err != nil {
		return nil, err
	}
	s.limits.record(servers, bytes, time.Now())
	// The last answer under this name may have been a smaller follower's, so only a whole round raises the limit.
	if known := s.unreserved.Load(); known == 0 || bytes < known {
		s.unreserved.Store(bytes)
	}
	return servers.Replicas, nil
}

// askServers learns every limit that may have come to matter.
func (s *store) askServers(ctx context.Context) error {
	began, next := time.Now(), ""
	for range maxHandovers {
		followers, err := s.askLeader(ctx)
		if err != nil {
			return err
		}
		if next = s.limits.next(followers, began); next == "" {
			s.unreserved.Store(s.limits.least())
			return nil
		}
		if err := s.handOver(ctx, next); err != nil {
			return fmt.Errorf("ask the server %s to lead %s: %w", next, holdStream, err)
		}
		pause(ctx, handoverPause+rand.N(handoverPause))
	}
	return fmt.Errorf("the server %s did not take the lead of %s", next, holdStream)
}

// handOver asks for a server to lead the holds, for which the client has no call.
// The answer is not read, since the next probe shows who leads.
func (s *store) handOver(ctx context.Context, server string) error {
	request, err := json.Marshal(map[string]map[string]string{"placement": {"preferred": server}})
	if err != nil {
		return err
	}
	return s.once(ctx, func(ctx context.Context) error {
		_, err := s.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.LEADER.STEPDOWN."+holdStream, request)
		return err
	})
}

// checkHolds returns nil if the holds have a leader, or get one within a handover.
func (s *store) checkHolds(ctx context.Context) error {
	const briefTries = 3
	for range briefTries {
		brief, cancel := context.WithTimeout(ctx, handoverPause/2)
		_, err := leaderState(brief, s.holds)
		if err != nil {
			<-brief.Done()
		}
		cancel()
		if err == nil {
			return nil
		}
	}
	_, err := leaderState(ctx, s.holds)
	return err
}
