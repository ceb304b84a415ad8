// Package fieldtest holds only tests. They find the fields of a request and of
// a result by reflection, and the losses by asking the engine, and name each
// place that has forgotten one. After adding a field or a loss, run
//
//	go test ./internal/fieldtest
//
// A field that rightly is absent somewhere goes in exceptions_test.go, as does
// one whose JSON name is not its Go name in snake case.
package fieldtest
