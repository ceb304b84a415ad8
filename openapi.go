// Package twometric holds the OpenAPI document of the service, which stays at
// the top of the repository where people look for it. The solver is in package
// engine and the command in cmd/server.
package twometric

import _ "embed" // For go:embed.

//go:embed openapi.yaml
var openAPI string

// OpenAPI returns the OpenAPI 3.0 document of the HTTP API, as YAML.
func OpenAPI() string { return openAPI }
