package main

import (
	"crypto/tls"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	natsserver "github.com/nats-io/nats-server/v2/server"
)

const small = `{"A": [[1, 0], [0, 1], [1, 1]], "b": [2, -1, 1], "lower": 0}`

// guardedNATS starts a server that wants a password and a client certificate,
// and returns the flags that lead to it.
func guardedNATS(t *testing.T) func(password string) []string {
	certFile, keyFile, roots := selfSigned(t, t.TempDir())
	pair, err := tls.LoadX509KeyPair(certFile, keyFile)
	must(t, err)
	server := serveNATS(t, &natsserver.Options{
		Username: "me", Password: "secret", TLSTimeout: 10,
		TLSConfig: &tls.Config{Certificates: []tls.Certificate{pair}, ClientCAs: roots, ClientAuth: tls.RequireAndVerifyClientCert},
	})
	return func(password string) []string {
		return []string{
			"-nats-url", "tls://me:" + password + "@" + server.Addr().String(),
			"-nats-ca-file", certFile, "-nats-cert-file", certFile, "-nats-key-file", keyFile,
		}
	}
}

func TestAnAPINodeTakesJobsAndAWorkerRunsThem(t *testing.T) {
	flags := guardedNATS(t)
	front := start(t, "", append(flags("secret"), "-role", "api")...)
	job := "/v1/jobs/" + parse(t, front.call("/v1/jobs", small)).ID
	if state := parse(t, front.call(job+"?wait=0.2", "")).State; state != "queued" {
		t.Fatalf("with no worker, the job is %s", state)
	}
	worker := start(t, "", append(flags("secret"), "-role", "worker")...)
	if state := parse(t, front.call(job+"?wait=60", "")).State; state != "succeeded" {
		t.Errorf("with a worker, the job is %s", state)
	}
	worker.call("/readyz", "")
	worker.answers(job, "", http.StatusNotFound, "")
	worker.answers("/v1/solve", small, http.StatusNotFound, "")
	worker.answers("/metrics", "", http.StatusOK, `twometric_jobs_finished_total{state="succeeded"} 1`)

	var log strings.Builder
	err := run(t.Context(), loopbackSettings(t, "", flags("wrong-secret")...), io.Discard, &log)
	if err == nil || !strings.Contains(err.Error(), "NATS at 127.0.0.1") || strings.Contains(err.Error()+log.String(), "secret") {
		t.Errorf("with a wrong password, the error is %v and the log %q", err, log.String())
	}
}

func TestTheGuardsFollowTheirFlags(t *testing.T) {
	key, keys := strings.Repeat("k", 32), filepath.Join(t.TempDir(), "keys")
	must(t, os.WriteFile(keys, []byte("one:"+key+"\n"), 0o600))
	server := start(t, t.TempDir(), "-api-keys-file", keys, "-max-time-limit", "90s", "-memory-bytes", "200000000")
	server.answers("/v1/solve", small, http.StatusUnauthorized, "")
	server.key = key
	server.call("/v1/solve", small)
	for _, path := range []string{"/v1/solve", "/v1/jobs"} {
		server.answers(path, `{"A": [[1]], "b": [1], "options": {"time_limit_seconds": 91}}`, http.StatusUnprocessableEntity, "at most 90")
		server.answers(path, `{"A": {"format": "coo", "shape": [1, 1000000], "data": [1], "row": [0], "col": [0]}, "b": [1]}`,
			http.StatusRequestEntityTooLarge, "memory")
	}
}

func TestAFullQueueOrStoreIsA429(t *testing.T) {
	for flagName, word := range map[string]string{"-max-queued-jobs": "queue is full", "-max-stored-bytes": "stored bytes"} {
		front := start(t, "", append(guardedNATS(t)("secret"), "-role", "api", flagName, "1")...)
		front.call("/v1/jobs", small)
		front.answers("/v1/jobs", small, http.StatusTooManyRequests, word)
		front.answers("/metrics", "", http.StatusOK, `twometric_http_requests_total{code="429",route="POST /v1/jobs"} 1`)
	}
}
