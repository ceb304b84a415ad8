// Package detect tells a file's format from its content and reads it. It is the
// one place that knows every format: a new one is a line in its table.
package detect
