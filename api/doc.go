// Package api is the service's HTTP layer: routes, keys, admission, errors and HTTP metrics.
// openapi.yaml, at the top of the repository, is the reference for clients.
//
// A handler reads its request, calls [Solver], [Jobs] or [Matrices], and writes
// the answer. It returns an error rather than writing one, and a single table
// turns errors into problem+json.
package api
