package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/time/rate"
)

// selfSigned writes a certificate for loopback, and returns a pool that trusts it.
func selfSigned(t *testing.T, dir string) (certFile, keyFile string, roots *x509.CertPool) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	template.Subject.CommonName = "test"
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	certFile, keyFile, roots = filepath.Join(dir, "cert"), filepath.Join(dir, "key"), x509.NewCertPool()
	certPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})
	roots.AppendCertsFromPEM(certPEM)
	must(t, os.WriteFile(certFile, certPEM, 0o600))
	must(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600))
	return certFile, keyFile, roots
}

func TestTLSIsServed(t *testing.T) {
	certFile, keyFile, roots := selfSigned(t, t.TempDir())
	server := start(t, t.TempDir(), "-tls-cert-file", certFile, "-tls-key-file", keyFile)
	server.client = &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}}
	if got := parse(t, server.call("/v1/solve", small)); got.Status != "converged" || !strings.HasPrefix(server.url, "https://") {
		t.Errorf("%s gives %+v", server.url, got)
	}
	swapped := loopbackSettings(t, t.TempDir(), "-tls-cert-file", keyFile, "-tls-key-file", certFile)
	if err := run(t.Context(), swapped, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), "-tls-cert-file") {
		t.Errorf("with the files swapped, the error is %v", err)
	}
}

func TestARenewedCertificateIsServedAndABrokenOneIsNot(t *testing.T) {
	dir := t.TempDir()
	c := certificate{log: slog.New(slog.DiscardHandler), reread: rate.Sometimes{Every: 1}}
	c.certFile, c.keyFile, _ = selfSigned(t, dir)
	must(t, c.read())
	_, _, renewed := selfSigned(t, dir)
	for range 2 {
		served, err := c.get(nil)
		must(t, err)
		_, err = served.Leaf.Verify(x509.VerifyOptions{Roots: renewed})
		must(t, err)
		must(t, os.WriteFile(c.keyFile, nil, 0o600))
	}
}

func TestHealthCheckTellsALiveServerFromAStoppedOne(t *testing.T) {
	certFile, keyFile, _ := selfSigned(t, t.TempDir())
	for _, args := range [][]string{nil, {"-tls-cert-file", certFile, "-tls-key-file", keyFile}} {
		server := start(t, t.TempDir(), args...)
		everyAddress := server.url[strings.LastIndex(server.url, ":"):]
		must(t, checkHealth(everyAddress))
		server.stop()
		if checkHealth(everyAddress) == nil {
			t.Errorf("%s passes after it has stopped", server.url)
		}
	}
}
