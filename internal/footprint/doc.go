// Package footprint estimates the memory of a solve from the shape of its
// problem, so that the service starts only what fits.
//
// The estimate is for the worst course that the engine can take: every column
// is copied, and every coordinate is free. Most solves take much less.
package footprint
