// Package deploy holds the files that run the service, which docs/deploy.md
// describes, and a test that they name only flags and metrics that exist.
package deploy
