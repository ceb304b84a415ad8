package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"
)

const healthTimeout = 3 * time.Second

// checkHealth asks this machine's server for /healthz. It tries TLS first, since
// a probe may not share the server's flags, and only a TLS server would log the
// wrong guess.
func checkHealth(listen string) error {
	address, err := net.ResolveTCPAddr("tcp", listen)
	if err != nil {
		return fmt.Errorf("-listen is %q; expected HOST:PORT: %w", listen, err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), healthTimeout)
	defer cancel()
	err = probe(ctx, "https://"+reachable(*address))
	if errors.Is(err, http.ErrSchemeMismatch) {
		err = probe(ctx, "http://"+reachable(*address))
	}
	return err
}

func probe(ctx context.Context, server string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, server+"/healthz", nil)
	if err != nil {
		return err
	}
	// The certificate is for the public name, and the probe sends nothing secret.
	unverified := &tls.Config{InsecureSkipVerify: true}
	client := http.Client{
		Transport:     &http.Transport{TLSClientConfig: unverified, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	answer, err := client.Do(request)
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", request.URL, answer.Status)
	}
	return nil
}
