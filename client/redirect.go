package client

import (
	"fmt"
	"net/http"
)

// maxRedirects is that of net/http's own policy, which a CheckRedirect replaces.
const maxRedirects = 10

// keepingMethod returns a client that stops at a redirect to another method. After a
// 301, 302 or 303, net/http sends a GET, whose success would pass for the call's.
func keepingMethod(client http.Client) *http.Client {
	policy := client.CheckRedirect
	client.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		switch {
		case next.Method != via[0].Method:
			return http.ErrUseLastResponse
		case policy != nil:
			return policy(next, via)
		case len(via) >= maxRedirects:
			return fmt.Errorf("stopped after %d redirects", maxRedirects)
		}
		return nil
	}
	return &client
}

// redirection explains a redirect that was not followed, and is "" for any other answer.
func redirection(response *http.Response) string {
	target, err := response.Location()
	if err != nil || response.StatusCode >= http.StatusBadRequest {
		return ""
	}
	target.User, target.RawQuery = nil, "" // Either may hold a secret.
	return fmt.Sprintf("the request was redirected to %.200s and not sent there; set Config.URL to the server's own address", target)
}
