// Package metrics defines the Prometheus metrics of the solver, the queue and
// the process. Those of HTTP are in package api.
//
// Every label takes its values from a closed set, so no request can grow the
// number of series.
package metrics
