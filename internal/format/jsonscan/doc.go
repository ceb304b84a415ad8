// Package jsonscan reads JSON from a stream, one expected value at a time.
//
// The caller asks for what its schema wants next, so nesting is never deeper
// than the schema and nothing is skipped. Broken syntax is an unreadable fault
// with its line and column; a value of the wrong type is an invalid one with
// its path. The scanner holds a fixed window of the input, whatever its size,
// and takes UTF-8 or UTF-16, with a byte-order mark or none.
//
// It exists for speed on long lists of numbers, which are nearly all of a
// request; BenchmarkDense in package jsonarray compares it with encoding/json.
package jsonscan
