package main

import (
	"errors"
	"flag"
	"io"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/twometric/twometric/internal/request"
)

// environment takes NAME=value words.
func environment(words string) func(string) string {
	values := map[string]string{}
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func TestEachFlagHasATwinAndWinsOverIt(t *testing.T) {
	const twins = `TWOMETRIC_LISTEN=:9 TWOMETRIC_NO_AUTH=true TWOMETRIC_DATA_DIR=data TWOMETRIC_MAX_BODY_BYTES=5
		TWOMETRIC_MAX_DECOMPRESSED_BYTES=6 TWOMETRIC_MAX_ROWS=7 TWOMETRIC_MAX_COLUMNS=8 TWOMETRIC_MAX_ENTRIES=9
		TWOMETRIC_MAX_PATH_LENGTH=10 TWOMETRIC_MAX_RESULT_ENTRIES=11 TWOMETRIC_MATRIX_CACHE_BYTES=12 TWOMETRIC_MEMORY_BYTES=1000000000
		TWOMETRIC_ROLE=api TWOMETRIC_NATS_URL=a,b TWOMETRIC_NATS_REPLICAS=3 TWOMETRIC_RATE_LIMIT=0.5 TWOMETRIC_VERSION=v1
		TWOMETRIC_MAX_QUEUED_JOBS=13 TWOMETRIC_MAX_STORED_BYTES=14 TWOMETRIC_DEFAULT_TIME_LIMIT=1m TWOMETRIC_MAX_TIME_LIMIT=2m
		TWOMETRIC_JOB_RETENTION=1h TWOMETRIC_MATRIX_RETENTION=2h
		TWOMETRIC_SHUTDOWN_TIMEOUT=1s TWOMETRIC_LOG_LEVEL=debug TWOMETRIC_LOG_FORMAT=json TWOMETRIC_WORKERS=unread`
	got, err := parseSettings([]string{"-workers", "3"}, environment(twins), io.Discard)
	want := settings{
		listen: ":9", noAuth: true, dataDir: "data", workers: 3, matrixCacheBytes: 12, memoryBytes: 1e9,
		role: roleAPI, nats: natsSettings{urls: "a,b", replicas: 3}, rateLimit: 0.5, maxQueuedJobs: 13, maxStoredBytes: 14,
		defaultTimeLimit: time.Minute, maxTimeLimit: 2 * time.Minute, jobRetention: time.Hour, matrixRetention: 2 * time.Hour,
		limits:          request.Limits{BodyBytes: 5, DecompressedBytes: 6, Rows: 7, Columns: 8, Entries: 9, PathLength: 10, ResultEntries: 11},
		shutdownTimeout: time.Second, logLevel: slog.LevelDebug, logFormat: "json",
	}
	if err != nil || got != want {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for _, c := range []struct{ args, env, word string }{
		{"-data-dir=", "", "-data-dir"},
		{"-workers 0", "", "-workers: expected"},
		{"-max-body-bytes -1", "", `"-1" for flag -max-body-bytes: expected`},
		{"", "TWOMETRIC_MAX_ROWS=0", `"0" for TWOMETRIC_MAX_ROWS`},
		{"-matrix-cache-bytes -1", "", "-matrix-cache-bytes is -1"},
		{"-memory-bytes 512", "", "-memory-bytes is 512"},
		{"-role boss", "", `"boss"`},
		{"-role worker", "", "needs -nats-url"},
		{"-role api", "", "needs -nats-url"},
		{"-nats-replicas 3", "", "need -nats-url"},
		{"-nats-url , ", "", "no URL"},
		{"-nats-url a -nats-replicas 6", "", "-nats-replicas is 6"},
		{"-nats-url a -nats-key-file k", "", "-nats-cert-file"},
		{"-tls-cert-file c", "", "-tls-key-file"},
		{"-no-auth -api-keys-file k", "", "both"},
		{"-rate-limit NaN", "", "-rate-limit is NaN"},
		{"-max-time-limit 0", "", "-max-time-limit is 0s"},
		{"-job-retention -1h", "", "-job-retention is -1h"},
		{"-shutdown-timeout -1s", "", "-shutdown-timeout is -1s"},
		{"-log-format xml", "", `"xml"`},
		{"-port 80", "", "-port"},
		{"serve", "", `"serve"`},
		{"", "TWOMETRIC_WORKERS=many", `"many" for TWOMETRIC_WORKERS`},
	} {
		_, err := parseSettings(strings.Fields(c.args), environment("TWOMETRIC_DATA_DIR=data "+c.env), io.Discard)
		if err == nil || !strings.Contains(err.Error(), c.word) {
			t.Errorf("%s %s: the error is %v, want one with %s", c.env, c.args, err, c.word)
		}
	}
}

func TestDocsListEveryFlag(t *testing.T) {
	var help strings.Builder
	if _, err := parseSettings([]string{"-h"}, environment(""), &help); !errors.Is(err, flag.ErrHelp) {
		t.Fatal(err)
	}
	entries, text := strings.Split(help.String(), "\n  -")[1:], document(t, "docs/operations.md")+document(t, "docs/api.md")
	if len(entries) == 0 {
		t.Fatalf("no flags in %q", help.String())
	}
	for _, entry := range entries {
		words := strings.Fields(entry)
		row := "| `-" + words[0] + "` | "
		if strings.HasPrefix(words[0], "max-") || strings.HasSuffix(words[0], "-retention") {
			row += strings.TrimSuffix(strings.TrimSuffix(words[len(words)-1], ")"), "0m0s") + " " // The default.
		}
		if !strings.Contains(text, row) {
			t.Errorf("the docs lack %s", row)
		}
	}
}

func TestDefaultDataDir(t *testing.T) {
	for _, c := range []struct{ goos, env, want string }{
		{"linux", "HOME=/h", "/h/.local/share/twometric"},
		{"linux", "HOME=/h XDG_DATA_HOME=/x", "/x/twometric"},
		{"linux", "HOME=/h XDG_DATA_HOME=relative", "/h/.local/share/twometric"},
		{"darwin", "HOME=/h", "/h/Library/Application Support/twometric"},
		{"windows", "LOCALAPPDATA=/l", "/l/twometric"},
		{"linux", "", ""},
	} {
		if got := filepath.ToSlash(defaultDataDir(c.goos, environment(c.env))); got != c.want {
			t.Errorf("%s with %s: %q, want %q", c.goos, c.env, got, c.want)
		}
	}
}

// listenAddress only parses these addresses; nothing is opened.
func TestOnlyLoopbackIsServedUnguarded(t *testing.T) {
	for listen, loopback := range map[string]bool{
		"127.0.0.1:8080": true, "[::1]:8080": true, ":8080": false, "0.0.0.0:8080": false, "[::]:8080": false, "192.0.2.1:8080": false,
	} {
		_, err := listenAddress(settings{listen: listen})
		if loopback != (err == nil) || err != nil && !strings.Contains(err.Error(), "-no-auth") {
			t.Errorf("%s: the error is %v", listen, err)
		}
		for _, s := range []settings{{noAuth: true}, {apiKeysFile: "keys"}, {role: roleWorker}} {
			s.listen = listen
			if _, err := listenAddress(s); err != nil {
				t.Errorf("%+v: %v", s, err)
			}
		}
	}
	if _, err := listenAddress(settings{listen: "8080"}); err == nil || !strings.Contains(err.Error(), "HOST:PORT") {
		t.Errorf("a bare port: the error is %v", err)
	}
}

func TestGreetingCurlsLoopbackWhenServingEveryAddress(t *testing.T) {
	if got := greeting(settings{}, net.TCPAddr{IP: net.IPv6unspecified, Port: 81}); !strings.Contains(got, "curl http://127.0.0.1:81/") {
		t.Error(got)
	}
}

// These URLs are only parsed.
func TestSecretsInURLsAreNeverShown(t *testing.T) {
	for urls, valid := range map[string]bool{
		"nats://me:secret@a:1, tls://secret@b:2": true, "me:secret@a:1": true,
		"nats://me:secret%@a:1": false, "nats://secret/x@a:1": false, "nats://secret#@a:1": false, "nats://me:secret,x@a:1": false,
	} {
		n := natsSettings{urls: urls, replicas: 1}
		err := n.check()
		shown := n.hosts()
		if err != nil {
			shown = err.Error()
		}
		if valid != (err == nil) || strings.Contains(shown, "secret") || shown == "" {
			t.Errorf("%s is shown as %q", urls, shown)
		}
	}
}
