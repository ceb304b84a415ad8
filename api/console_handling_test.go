package api

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/twometric/twometric/jobs"
)

func TestConsoleNamesAJob(t *testing.T) {
	b := openTab(t, start(t, hooks{}))
	b.do(chromedp.Navigate(b.URL + "/#/new"))
	b.choose("#data", "sales.csv", salesTable())
	b.shows("#shape", "rows")
	b.press("#job-name", markupName)
	b.shows("#curl", "/v1/jobs?name=%3Cimg")
	b.inspect("named-form")
	b.press("#solve", kb.Enter)
	b.shows("h1", markupName)
	if job := b.state(jobs.Succeeded, "GET "+b.jobPath()+"?wait=60"); job.Name != markupName {
		t.Errorf("the job is named %q", job.Name)
	}
	b.press("#again", kb.Enter)
	b.until(`document.querySelector("#job-name")?.value === %s`, markupName)

	b.submit(small)
	b.press(`nav a[href="#/"]`, kb.Enter)
	b.shows("tbody a", markupName)
	b.until(`document.querySelectorAll("tbody a").length === 2 && !document.querySelector("main img")`)
	b.inspect("named-list")
}

func TestConsoleShowsPriorityAndCallback(t *testing.T) {
	receiver := httptest.NewServer(http.NotFoundHandler())
	defer receiver.Close()
	b := openTab(t, start(t, hooks{configure: func(c *Config) { c.Callbacks = callbacksTo(t, "127.0.0.1") }}))
	job := decoded[jobView](b.call(202, "POST /v1/jobs?priority=low&callback="+url.QueryEscape(receiver.URL), small))
	b.do(chromedp.Navigate(b.URL + "/#/jobs/" + job.ID))
	b.shows("#facts", "low priority")
	b.shows("#facts", "callback pending")
}
