package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode"
)

const defaultMaxAttempts = 6

// Config sets up a [Client]. Only URL is required.
type Config struct {
	// URL is the server's, such as "http://localhost:8080". It may have a path.
	URL string
	// APIKey is needed if the server has keys.
	APIKey string
	// HTTPClient defaults to [http.DefaultClient]. Its Timeout would cut off long
	// solves and waits, so prefer a deadline on the context.
	HTTPClient *http.Client
	// MaxAttempts bounds the tries of one request; 0 means 6, and 1 no retries.
	MaxAttempts int
}

// Client calls one server. It is safe for concurrent use.
type Client struct{ config Config }

// New checks the configuration. It does not contact the server.
func New(config Config) (*Client, error) {
	u, err := url.Parse(config.URL)
	switch {
	case err != nil, u.Scheme != "http" && u.Scheme != "https", u.Host == "", strings.ContainsAny(config.URL, "?#"):
		// The URL is not quoted, since it may hold a password.
		return nil, errors.New("twometric: expected a URL such as http://localhost:8080, with no query or fragment")
	case strings.ContainsFunc(config.APIKey, unicode.IsControl):
		return nil, errors.New("twometric: APIKey has a line end or another control character")
	case config.MaxAttempts < 0:
		return nil, fmt.Errorf("twometric: MaxAttempts is %d, expected 0 or more", config.MaxAttempts)
	}
	config.URL = strings.TrimRight(config.URL, "/")
	config.HTTPClient = cmp.Or(config.HTTPClient, http.DefaultClient)
	config.MaxAttempts = cmp.Or(config.MaxAttempts, defaultMaxAttempts)
	return &Client{config}, nil
}

// Solve solves the problem now. Nothing is stored, and the server stops when ctx
// ends; to get the best point within a time, set [Options.TimeLimit].
func (c *Client) Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	body, err := problemForm(problem, options)
	if err != nil {
		return nil, err
	}
	return fetch[wireResult](ctx, c, call{method: http.MethodPost, path: "solve", body: body})
}
