package jobs

import (
	"os"
	"strings"
	"testing"
)

func TestNearlyFullDiskRefusesAndRecovers(t *testing.T) {
	dir := os.Getenv("TWOMETRIC_TEST_SMALL_DISK")
	if dir == "" {
		t.Skip("set TWOMETRIC_TEST_SMALL_DISK to an empty file system of 32 MiB")
	}
	ctx, data := t.Context(), noise(10<<20)
	q := open(t, Config{DataDir: dir, Runner: echo})
	id := submit(t, q, data)
	await(t, q, id, Succeeded)
	_, err := q.PutInput(ctx, "", nil, strings.NewReader(noise(40<<20)))
	wantError(t, "an upload larger than the disk", err, ErrUnavailable)
	wantResult(t, q, id, data)
	check(q.Delete(ctx, "", id))
	await(t, q, submit(t, q, data), Succeeded)
}
