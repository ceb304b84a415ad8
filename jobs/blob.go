package jobs

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	maxInlineBytes = 32 << 10
	maxChunkBytes  = 1 << 20
	// chunkHeaderBytes allows for headers, which count against max_payload.
	chunkHeaderBytes = 256
)

// blob locates a payload, result or input: an object, or else the record's inline data.
//
// Objects have the layout of a NATS object store, but move one acknowledged
// chunk at a time. The client's own Put sends without waiting, which overruns
// a server whose disk is slower than the source.
type blob struct {
	Size int64 `json:"size"`
	// Object is the id of what refers to it, "_", and a nonce. So an orphan,
	// even a half-written one, can be told from its subject alone.
	Object   string `json:"object,omitempty"`
	Sequence uint64 `json:"sequence,omitempty"` // Of the first chunk.
	Digest   string `json:"digest,omitempty"`
}

func infoSubject(object string) string {
	return infoPrefix + base64.URLEncoding.EncodeToString([]byte(object))
}

// transfer runs the request for one chunk when there is room on the connection.
func (s *store) transfer(ctx context.Context, request func() error) error {
	select {
	case s.transfers <- struct{}{}:
		defer func() { <-s.transfers }()
		return request()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// appendChunk stores data as the message of subject that follows the sequence
// after. The compare-and-set makes it safe to repeat through a change of leader.
func (s *store) appendChunk(ctx context.Context, subject string, after uint64, data []byte) (sequence uint64, err error) {
	err = s.retry(ctx, func(ctx context.Context) error {
		return s.transfer(ctx, func() error {
			ack, err := s.js.Publish(ctx, subject, data, jetstream.WithExpectLastSequencePerSubject(after))
			if err == nil {
				sequence = ack.Sequence
			} else if isConflict(err) {
				sequence, err = s.chunkAfter(ctx, subject, after)
			}
			return err
		})
	})
	return sequence, err
}

// chunkAfter finds a chunk whose acknowledgement was lost. A subject has one
// writer, so whatever follows after is that chunk.
func (s *store) chunkAfter(ctx context.Context, subject string, after uint64) (sequence uint64, err error) {
	msg, err := s.objects.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(subject))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return 0, errReplicaBehind
	}
	if err != nil {
		return 0, err
	}
	return msg.Sequence, nil
}

// discard is remove for a caller that can go on: failure only leaves an orphan.
func (s *store) discard(ctx context.Context, b *blob) {
	if err := s.remove(context.WithoutCancel(ctx), b); err != nil {
		s.log.Warn("cannot remove an unused object", "object", b.Object, "error", err)
	}
}

// remove removes b's object, if it has one.
func (s *store) remove(ctx context.Context, b *blob) error {
	if b == nil || b.Object == "" {
		return nil
	}
	if err := s.purge(ctx, s.objects, infoSubject(b.Object)); err != nil {
		return err
	}
	return s.purge(ctx, s.objects, chunkPrefix+b.Object)
}

func (s *store) purge(ctx context.Context, stream jetstream.Stream, subject string) error {
	return s.retry(ctx, func(ctx context.Context) error { return stream.Purge(ctx, jetstream.WithPurgeSubject(subject)) })
}

// blobReader fetches one chunk at a time, so it holds nothing open.
type blobReader struct {
	ctx   context.Context
	store *store
	blob  blob // Size and Sequence advance to describe what is left to fetch.

	chunk bytes.Reader
	hash  hash.Hash
	err   error // The first failure.
}

func (s *store) newBlobReader(ctx context.Context, b blob, inline []byte) *blobReader {
	r := &blobReader{ctx: ctx, store: s}
	if b.Object == "" {
		r.chunk.Reset(inline)
	} else {
		r.blob, r.hash = b, sha256.New()
	}
	return r
}

func (r *blobReader) Read(p []byte) (int, error) {
	if r.err == nil && r.chunk.Len() == 0 && r.blob.Size > 0 {
		r.err = r.fetch()
	}
	if r.err != nil {
		return 0, r.err
	}
	return r.chunk.Read(p)
}

func (r *blobReader) fetch() error {
	var msg *jetstream.RawStreamMsg
	missing := 0
	err := r.store.retry(r.ctx, func(ctx context.Context) error {
		return r.store.transfer(ctx, func() (err error) {
			msg, err = r.store.objects.GetMsg(ctx, r.blob.Sequence, jetstream.WithGetMsgSubject(chunkPrefix+r.blob.Object))
			// Each try goes to a replica at random; one that is behind lacks the chunk.
			const maxMissing = 20
			if errors.Is(err, jetstream.ErrMsgNotFound) && missing < maxMissing*(r.store.objects.CachedInfo().Config.Replicas-1) {
				missing++
				return errReplicaBehind
			}
			return err
		})
	})
	if err != nil {
		return fmt.Errorf("read object %s: %w", r.blob.Object, err)
	}
	r.hash.Write(msg.Data)
	r.blob.Sequence = msg.Sequence + 1
	r.blob.Size -= int64(len(msg.Data))
	// The last chunk is withheld from a damaged object, so no reader sees it whole.
	if r.blob.Size <= 0 && jetstream.GetObjectDigestValue(r.hash) != r.blob.Digest {
		return fmt.Errorf("%w: object %s does not match its checksum", ErrUnavailable, r.blob.Object)
	}
	r.chunk.Reset(msg.Data)
	return nil
}
