package jobs

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"unicode/utf8"
)

// Priority orders the waiting jobs of one owner.
type Priority string

// The priorities. The empty one means Normal.
const (
	High   Priority = "high"
	Normal Priority = "normal"
	Low    Priority = "low"
)

// Valid reports whether p is one of the three priorities.
func (p Priority) Valid() bool { return p == High || p == Normal || p == Low }

// rank is least for the priority that goes first.
func (p Priority) rank() int {
	switch p {
	case High:
		return -1
	case Low:
		return 1
	}
	return 0
}

const (
	maxNameBytes     = 256
	maxCallbackBytes = 2 << 10
)

// Handling is what a submitter says about a job, apart from its work.
type Handling struct {
	// Name is free text, of at most 256 bytes of UTF-8.
	Name     string   `json:"name,omitempty"`
	Priority Priority `json:"priority,omitempty"`
	// Callback, if set, has Config.Notify called when the job ends. It is an
	// address that only Notify reads, of at most 2 KiB of UTF-8.
	Callback string `json:"callback,omitempty"`
}

func (h Handling) validate(description json.RawMessage) error {
	switch {
	case len(h.Name) > maxNameBytes || !utf8.ValidString(h.Name):
		return fmt.Errorf("%w: the name must be at most %d bytes of UTF-8", ErrInvalid, maxNameBytes)
	case !cmp.Or(h.Priority, Normal).Valid():
		return fmt.Errorf("%w: the priority is %.40q, expected high, normal or low", ErrInvalid, h.Priority)
	case len(h.Callback) > maxCallbackBytes || !utf8.ValidString(h.Callback):
		return fmt.Errorf("%w: the callback must be at most %d bytes of UTF-8", ErrInvalid, maxCallbackBytes)
	case h != Handling{} && len(description) > 0 && !bytes.HasPrefix(bytes.TrimSpace(description), []byte("{")):
		return fmt.Errorf("%w: a job with a name, priority or callback needs a description that is a JSON object, or none", ErrInvalid)
	}
	return nil
}

// handlingPrefix opens a stored description that carries a Handling. Release 1
// drops the fields that it does not know when it rewrites a record, but keeps
// the description whole.
const handlingPrefix = `{"twometric.handling":`

// embed returns description with h as its first member.
func (h Handling) embed(description json.RawMessage) (json.RawMessage, error) {
	if h == (Handling{}) && len(description) == 0 {
		return nil, nil
	}
	var own bytes.Buffer
	if len(description) > 0 {
		if err := json.Compact(&own, description); err != nil {
			return nil, err
		}
	}
	// A description that only looks as if it carried one gets an empty one.
	if h == (Handling{}) && !bytes.HasPrefix(own.Bytes(), []byte(handlingPrefix)) {
		return description, nil
	}
	text, err := encodeHeader(h)
	rest := []byte("}")
	if own.Len() > len("{}") {
		rest = slices.Concat([]byte(","), own.Bytes()[1:])
	}
	return slices.Concat([]byte(handlingPrefix+text), rest), err
}

// extractHandling undoes embed, except that an empty object becomes no description.
func extractHandling(stored json.RawMessage) (h Handling, description json.RawMessage, err error) {
	members, found := bytes.CutPrefix(stored, []byte(handlingPrefix))
	if !found {
		return h, stored, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(members))
	if err := decoder.Decode(&h); err != nil {
		return h, nil, err
	}
	if rest, more := bytes.CutPrefix(members[decoder.InputOffset():], []byte(",")); more {
		description = slices.Concat([]byte("{"), rest)
	}
	return h, description, nil
}
