package main

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
)

// rereadInterval is how soon a renewed certificate is served.
const rereadInterval = time.Minute

// serverTLS returns nil if there is no certificate.
func serverTLS(certFile, keyFile string, log *slog.Logger) (*tls.Config, error) {
	if certFile == "" {
		return nil, nil
	}
	c := &certificate{certFile: certFile, keyFile: keyFile, log: log, reread: rate.Sometimes{Interval: rereadInterval}}
	if err := c.read(); err != nil {
		return nil, err
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1"}, GetCertificate: c.get}, nil
}

// certificate follows its files, so that a renewal needs no restart.
type certificate struct {
	certFile, keyFile string
	log               *slog.Logger
	reread            rate.Sometimes
	latest            atomic.Pointer[tls.Certificate]
}

func (c *certificate) read() error {
	pair, err := tls.LoadX509KeyPair(c.certFile, c.keyFile)
	if err != nil {
		return fmt.Errorf("read -tls-cert-file and -tls-key-file: %w", err)
	}
	c.latest.Store(&pair)
	return nil
}

func (c *certificate) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.reread.Do(func() {
		if err := c.read(); err != nil {
			c.log.Warn("keeping the previous certificate", "error", err)
		}
	})
	return c.latest.Load(), nil
}
