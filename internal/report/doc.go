// Package report renders a result for the client, as a stream of JSON, CSV or .npy.
package report
