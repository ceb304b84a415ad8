package jobs

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	maxInlineBytes = 32 << 10
	maxChunkBytes  = 1 << 20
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
	return s.once(ctx, func(ctx context.Context) error { return stream.Purge(ctx, jetstream.WithPurgeSubject(subject)) })
}

// blobWriter stores a stream while holding at most one chunk of it.
type blobWriter struct {
	ctx       context.Context
	store     *store
	id        string
	chunkSize int
	reserve   uint64 // The disk space to leave free.

	blob    blob
	pending []byte
	chunks  uint32
	written time.Time // When the last chunk was stored.
	hash    hash.Hash
	err     error // The first failure; nothing is written after it.
}

func (s *store) newBlobWriter(ctx context.Context, id string) *blobWriter {
	// The limit is 0 before a connection has first been made.
	size := min(maxChunkBytes, max(maxInlineBytes, int(s.conn.MaxPayload())))
	return &blobWriter{ctx: ctx, store: s, id: id, chunkSize: size, reserve: resultReserve, hash: sha256.New()}
}

func (w *blobWriter) Write(p []byte) (n int, err error) {
	for n < len(p) && w.err == nil {
		part := p[n:min(len(p), n+w.chunkSize-len(w.pending))]
		w.pending = append(w.pending, part...)
		w.hash.Write(part)
		w.blob.Size += int64(len(part))
		n += len(part)
		if len(w.pending) == w.chunkSize {
			w.flush()
		}
	}
	return n, w.err
}

func (w *blobWriter) flush() {
	if w.err != nil || len(w.pending) == 0 {
		return
	}
	if w.err = w.store.checkDisk(w.reserve); w.err != nil {
		return
	}
	if w.blob.Object == "" {
		w.blob.Object = w.id + "_" + rand.Text()
	}
	sequence := w.publish(chunkPrefix+w.blob.Object, w.pending)
	if w.chunks == 0 {
		w.blob.Sequence = sequence
	}
	w.chunks++
	w.pending = w.pending[:0]
}

// publish does not retry, since a chunk stored twice would corrupt the object.
func (w *blobWriter) publish(subject string, data []byte) (sequence uint64) {
	w.err = w.store.transfer(w.ctx, func() error {
		return w.store.once(w.ctx, func(ctx context.Context) error {
			ack, err := w.store.js.Publish(ctx, subject, data)
			if err == nil {
				sequence = ack.Sequence
			}
			return err
		})
	})
	if w.err == nil && w.chunks > 0 && time.Since(w.written) > maxWritePause {
		w.err = fmt.Errorf("%w: a write paused for over %v, so its start may have been collected", ErrUnavailable, maxWritePause)
	}
	w.written = time.Now()
	return sequence
}

// fill uploads all of r and finishes. After a failure it leaves nothing behind.
func (w *blobWriter) fill(r io.Reader) (inline []byte, err error) {
	w.reserve = uploadReserve
	if err = w.store.checkDisk(w.reserve); err != nil {
		return nil, err
	}
	if _, err = io.Copy(w, r); err == nil {
		inline, err = w.finish()
	}
	if err != nil {
		w.store.discard(w.ctx, &w.blob)
	}
	return inline, err
}

// finish completes w.blob, and returns the data if it belongs in the record.
func (w *blobWriter) finish() (inline []byte, err error) {
	if w.blob.Object == "" && w.blob.Size <= maxInlineBytes {
		return w.pending, nil
	}
	if w.flush(); w.err != nil {
		return nil, w.err
	}
	w.blob.Digest = jetstream.GetObjectDigestValue(w.hash)
	info, err := json.Marshal(jetstream.ObjectInfo{
		ObjectMeta: jetstream.ObjectMeta{Name: w.blob.Object},
		Bucket:     objectBucket, NUID: w.blob.Object,
		Size: uint64(w.blob.Size), Chunks: w.chunks, Digest: w.blob.Digest,
	})
	if err != nil {
		return nil, err
	}
	w.publish(infoSubject(w.blob.Object), info)
	return nil, w.err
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
