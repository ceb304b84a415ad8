// Package report renders a result or a prediction for the client, as a stream of JSON, CSV or .npy.
package report
