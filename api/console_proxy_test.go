package api

import (
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestConsoleWritesThroughAProxyThatRewritesHost(t *testing.T) {
	s := start(t, hooks{})
	target, err := url.Parse(s.URL)
	must(t, err)
	proxy := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.Out.Header.Del("Sec-Fetch-Site") // Over plain HTTP, a browser sends it only to loopback.
	}})
	t.Cleanup(proxy.Close)
	b := openTab(t, s)
	b.do(chromedp.Navigate(proxy.URL))
	b.eval(script(t, `import("/console/api.js").then(api => api.json("/v1/solve", {method: "POST", body: %s}))
		.then(result => window.outcome = result.status, error => window.outcome = error.message)`, small))
	b.until(`window.outcome`)
	if outcome := b.eval(`window.outcome`); outcome != "converged" {
		t.Error(outcome)
	}
}
