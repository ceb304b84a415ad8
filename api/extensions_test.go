package api

import "testing"

func TestImplementationsOfTheReleasedInterfacesServe(t *testing.T) {
	s := start(t, hooks{configure: func(cfg *Config) {
		cfg.Solver, cfg.Matrices = struct{ Solver }{cfg.Solver}, struct{ Matrices }{cfg.Matrices}
	}})
	s.call(202, "POST /v1/jobs?priority=normal", small)
	s.call(201, "POST /v1/matrices", "[[1, 2]]", "Idempotency-Key", "k")
	s.call(501, "POST /v1/jobs?name=nightly", small).mentions("no name")
	s.call(501, "GET /v1/matrices", "").mentions("cannot list")
}
