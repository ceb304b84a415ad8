// Package runner joins requests, the job queue and the engine.
//
// A [Runner] is the one caller of engine.Solve in the service, so a direct solve
// and a stored job share their metrics and their handling of panics. A
// [Dispatcher] is the other end: it takes requests to the Runner, at once or
// through the queue, and brings stored results back. It also stores
// matrices, as the queue's inputs, and the Runner keeps recent ones decoded.
package runner
