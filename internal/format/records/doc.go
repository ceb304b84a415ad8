// Package records reads tables in JSON, with encoding/json: a list of objects,
// one object on each line, and the one object that pandas writes with orient
// "columns", "split" or "table".
//
// A key may first appear in the last record, so the rows are held as text until
// the file ends.
package records
