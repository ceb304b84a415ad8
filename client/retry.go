package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"time"
)

const (
	firstPause    = 200 * time.Millisecond
	longestPause  = 10 * time.Second
	maxRetryAfter = time.Minute
)

// do tries a call until it succeeds or is not worth repeating. It reports whether
// a try before the last may have taken effect.
func (c *Client) do(ctx context.Context, call call) (mayHaveActed bool, err error) {
	backoff := firstPause
	for attempt := 1; ; attempt++ {
		err = c.try(ctx, call)
		least, again := repeatAfter(err)
		if !again || attempt == c.config.MaxAttempts {
			return mayHaveActed, err
		}
		mayHaveActed = mayHaveActed || statusOf(err) != http.StatusTooManyRequests && !unsent(err)
		// The random part spreads out clients that were refused together.
		if ended := pause(ctx, max(least, backoff/2)+rand.N(backoff/2)); ended != nil {
			if !errors.Is(err, ended) {
				err = fmt.Errorf("%w; then %w", err, ended)
			}
			return mayHaveActed, err
		}
		backoff = min(2*backoff, longestPause)
	}
}

// repeatAfter says whether err calls for another try, and the least pause before it.
func repeatAfter(err error) (least time.Duration, again bool) {
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused.RetryAfter, mayPass(refused.Status) && refused.RetryAfter <= maxRetryAfter
	}
	_, broken := errors.AsType[brokenError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return 0, broken && !untrusted
}

// mayPass reports whether a status tells of a fault that time may mend.
func mayPass(status int) bool {
	switch status {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

// unsent reports whether err came before there was a connection.
func unsent(err error) bool {
	failure, ok := errors.AsType[*net.OpError](err)
	return ok && failure.Op == "dial"
}

// statusOf returns the HTTP status in err, or 0.
func statusOf(err error) int {
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused.Status
	}
	return 0
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}
