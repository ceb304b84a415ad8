// Package request turns the body of a request, JSON or a multipart form, into a
// problem for the engine.
//
// One table, in fields.go, names every field and says how its value is stored.
// A value is read through the source interface, which JSON and a form's part
// both implement, so a field added to the table works in both.
//
// What depends on several fields waits until all are read: every table (files.go), rows that are
// matched by label (align.go), and entries that name their feature (named.go). decoder.finish has the order.
// matrices.go lists the fields that hold a matrix, with what their rows and columns are matched with.
//
// Every error about the input is a fault.Error.
package request
