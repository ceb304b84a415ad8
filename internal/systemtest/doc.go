// Package systemtest tests the built server from outside, as processes on
// loopback. It needs Linux, whose kernel ends them if the test dies.
//
// go test runs short forms. These run the full ones and print their counts:
//
//	go test ./internal/systemtest -v -run Faults -full
//	go test ./internal/systemtest -v -run Overload -full
//
// The tests that fill a disk are skipped unless they are given one; see .ci/small-volumes.
//
// Each archive in testdata is a data folder that an earlier version wrote, with a
// list of its contents. Every later version must open them all, so an archive
// that has been released is never replaced. When the stored format changes, add one:
//
//	go test ./internal/systemtest -run StoredData -write-fixture NAME
package systemtest
