package main

import (
	"fmt"
	"os"

	"github.com/twometric/twometric/api"
)

// callbacks returns nil if this node makes none. A worker never does, so it
// needs neither the secret nor a way to the receivers.
func (s settings) callbacks() (*api.Callbacks, error) {
	if s.callbackSecretFile == "" || s.role == roleWorker {
		return nil, nil
	}
	secrets, err := os.ReadFile(s.callbackSecretFile)
	if err != nil {
		return nil, fmt.Errorf("read -callback-secret-file: %w", err)
	}
	callbacks, err := api.NewCallbacks(commaSeparated(s.callbackHosts), string(secrets))
	if err != nil {
		return nil, fmt.Errorf("read -callback-hosts and -callback-secret-file %s: %w", s.callbackSecretFile, err)
	}
	return callbacks, nil
}
