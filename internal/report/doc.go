// Package report renders a result for the client, as a stream.
package report
