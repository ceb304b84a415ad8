package jobs

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/tidwall/btree"
)

// One owner's slow receiver may take only some of a node's senders.
const (
	maxSenders      = 32
	sendersPerOwner = 8
)

// outbox follows the callbacks that are owed, and this node's tries of them. A
// receiver that is down for a day can be owed a great many, so none of its work grows with them.
type outbox struct {
	mu      sync.Mutex
	owed    map[string]owed                // By job id.
	waiting map[string]*btree.BTreeG[owed] // By owner: those not being sent, if any.
	sending map[string]bool                // By job id.
	senders map[string]int                 // By owner.
	wake    chan struct{}
}

type owed struct {
	id, owner string
	due       time.Time
}

func isDueBefore(a, b owed) bool { return cmp.Or(a.due.Compare(b.due), cmp.Compare(a.id, b.id)) < 0 }

func newOutbox() *outbox {
	return &outbox{
		owed: map[string]owed{}, waiting: map[string]*btree.BTreeG[owed]{},
		sending: map[string]bool{}, senders: map[string]int{}, wake: make(chan struct{}, 1),
	}
}

// apply takes a record in place of its last revision.
func (o *outbox) apply(r *record) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if old, ok := o.owed[r.ID]; ok {
		delete(o.owed, r.ID)
		o.dequeue(old)
	}
	if r.owesCallback() {
		o.owed[r.ID] = owed{r.ID, r.Owner, r.Delivery.Due}
		o.enqueue(r.ID)
	}
}

// enqueue lets a job's callback wait for its time, if it is owed and not being sent.
func (o *outbox) enqueue(id string) {
	call, ok := o.owed[id]
	if !ok || o.sending[id] {
		return
	}
	if o.waiting[call.owner] == nil {
		o.waiting[call.owner] = btree.NewBTreeGOptions(isDueBefore, btree.Options{NoLocks: true})
	}
	o.waiting[call.owner].Set(call)
	o.notify()
}

func (o *outbox) dequeue(call owed) {
	if calls := o.waiting[call.owner]; calls != nil {
		if calls.Delete(call); calls.Len() == 0 {
			delete(o.waiting, call.owner)
		}
	}
}

func (o *outbox) notify() {
	select {
	case o.wake <- struct{}{}:
	default:
	}
}

// take returns the callbacks to try now, and how long until another is due.
func (o *outbox) take(now time.Time) (calls []owed, wait time.Duration) {
	o.mu.Lock()
	defer o.mu.Unlock()
	wait = maxBackoff
	for owner, waiting := range o.waiting {
		for waiting.Len() > 0 && len(o.sending) < maxSenders && o.senders[owner] < sendersPerOwner {
			call, _ := waiting.Min()
			if call.due.After(now) {
				wait = min(wait, call.due.Sub(now))
				break
			}
			o.dequeue(call)
			o.sending[call.id] = true
			o.senders[owner]++
			calls = append(calls, call)
		}
	}
	return calls, wait
}

// finish frees the sender of a call from take.
func (o *outbox) finish(call owed) {
	o.mu.Lock()
	defer o.mu.Unlock()
	delete(o.sending, call.id)
	o.senders[call.owner]--
	if o.senders[call.owner] == 0 {
		delete(o.senders, call.owner)
	}
	o.enqueue(call.id)
	o.notify()
}

// sendCallbacks tries each callback when it is due, until the queue closes.
func (q *Queue) sendCallbacks() {
	for q.open.Err() == nil {
		calls, wait := q.index.outbox.take(time.Now())
		for _, call := range calls {
			q.tasks.Go(func() { q.send(call) })
		}
		select {
		case <-q.index.outbox.wake:
		case <-time.After(wait):
		case <-q.open.Done():
		}
	}
}

// send keeps its sender until the index shows what came of the try, or the
// callback would look due again.
func (q *Queue) send(call owed) {
	defer q.index.outbox.finish(call)
	r, err := q.deliver(call.id)
	if err != nil && q.open.Err() == nil {
		q.log.Warn("cannot record the try of a callback", "job", call.id, "error", err)
	}
	if err != nil || r.absent {
		pause(q.open, failurePause)
		return
	}
	ctx, cancel := context.WithTimeout(q.open, requestTimeout)
	defer cancel()
	_ = q.index.reach(ctx, r.revision) // A late index costs only a read.
}
