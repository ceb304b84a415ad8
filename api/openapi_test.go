package api

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/gorillamux"
	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/twometric/twometric"
)

type document struct {
	*openapi3.T
	router routers.Router
}

// loadDocument closes the schemas that clients should treat as open, so that a
// field the server sends but the document lacks fails a test.
var loadDocument = sync.OnceValues(func() (document, error) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(twometric.OpenAPI()))
	if err != nil {
		return document{}, err
	}
	for _, schema := range doc.Components.Schemas {
		if extra := &schema.Value.AdditionalProperties; len(schema.Value.Properties) > 0 && extra.Has == nil {
			extra.Has = new(false)
		}
	}
	openapi3filter.RegisterBodyDecoder("text/event-stream", openapi3filter.PlainBodyDecoder)
	openapi3filter.RegisterBodyDecoder("application/x-npy", openapi3filter.FileBodyDecoder)
	openapi3filter.RegisterBodyDecoder("image/svg+xml", openapi3filter.PlainBodyDecoder)
	router, err := gorillamux.NewRouter(doc)
	return document{doc, router}, err
})

func theDocument(t testing.TB) document {
	doc, err := loadDocument()
	must(t, err)
	return doc
}

// checkAgainstDocument validates every answer, and every JSON request that the
// server accepted.
func checkAgainstDocument(t testing.TB, r *http.Request, a answer) {
	t.Helper()
	doc := theDocument(t)
	if a.status >= 400 {
		if got := a.header.Get("Content-Type"); got != "application/problem+json" {
			t.Errorf("an error has the type %q", got)
		}
		must(t, doc.Components.Schemas["Error"].Value.VisitJSON(decoded[any](a)))
	}
	route, params, err := doc.router.FindRoute(r)
	if err != nil {
		if a.status != http.StatusNotFound && a.status != http.StatusMethodNotAllowed {
			t.Errorf("%s %s is not documented, but answers %d", r.Method, r.URL.Path, a.status)
		}
		return
	}
	input := &openapi3filter.RequestValidationInput{Request: r, PathParams: params, Route: route, Options: &openapi3filter.Options{
		SkipSettingDefaults: true,
		AuthenticationFunc:  openapi3filter.NoopAuthenticationFunc,
		ExcludeRequestBody:  r.Header.Get("Content-Type") != "application/json" || r.Header.Get("Content-Encoding") != "",
	}}
	if a.status < 400 {
		if r.GetBody != nil {
			r.Body, err = r.GetBody()
			must(t, err)
		}
		must(t, openapi3filter.ValidateRequest(t.Context(), input))
	}
	must(t, openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: a.status, Header: a.header, Body: io.NopCloser(bytes.NewReader(a.body)),
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	}))
}

func TestDocumentAndItsExamplesAreValid(t *testing.T) {
	must(t, theDocument(t).Validate(t.Context()))
}

func TestRouterAndDocumentListTheSameRoutes(t *testing.T) {
	var documented, served []string
	for path, item := range theDocument(t).Paths.Map() {
		for method := range item.Operations() {
			documented = append(documented, method+" "+path)
		}
	}
	for _, pattern := range consolePatterns {
		documented = append(documented, "GET "+pattern)
	}
	router := New(context.Background(), Config{Registry: prometheus.NewRegistry()}).(chi.Routes)
	must(t, chi.Walk(router, func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		served = append(served, method+" "+path)
		return nil
	}))
	slices.Sort(documented)
	slices.Sort(served)
	if !slices.Equal(documented, served) {
		t.Errorf("documented %q\nserved     %q", documented, served)
	}
}

func TestServerAndDocumentListTheSameFields(t *testing.T) {
	s := start(t, hooks{})
	// The server lists an object's fields when it meets one like none of them.
	const stranger = `{"zzzzzzzzzzzz": 0}`
	compare := func(schema *openapi3.Schema, body string) {
		_, list, _ := strings.Cut(decoded[httpError](s.call(422, "POST /v1/solve", body)).Detail, "expected one of ")
		known, documented := slices.Sorted(strings.SplitSeq(list, ", ")), slices.Sorted(maps.Keys(schema.Properties))
		if !slices.Equal(known, documented) {
			t.Errorf("%s\nknown      %q\ndocumented %q", body, known, documented)
		}
	}
	problem := theDocument(t).Components.Schemas["Problem"].Value
	compare(problem, stranger)
	for name, member := range problem.Properties {
		if len(member.Value.Properties) > 0 {
			compare(member.Value, `{"`+name+`": `+stranger+`}`)
		}
	}
}

func TestDocumentedRequestsConverge(t *testing.T) {
	s := start(t, hooks{})
	examples := theDocument(t).Components.RequestBodies["Problem"].Value.Content["application/json"].Examples
	if len(examples) == 0 {
		t.Fatal("there are no examples")
	}
	for _, name := range slices.Sorted(maps.Keys(examples)) {
		body, err := json.Marshal(examples[name].Value.Value)
		must(t, err)
		if got := decoded[result](s.call(200, "POST /v1/solve", string(body))); got.Status != "converged" {
			t.Errorf("%s: %s", name, got.Status)
		}
	}
}
