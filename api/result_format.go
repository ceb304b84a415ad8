package api

import (
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"github.com/twometric/twometric/internal/report"
)

// resultFormat is one way to write a result.
type resultFormat struct {
	name, mediaType, parameters string
	write                       func(io.Writer, report.Report) error
}

// resultFormats is in order of preference.
var resultFormats = []resultFormat{
	{"json", "application/json", "", report.WriteJSON},
	{"csv", "text/csv", "; charset=utf-8", report.WriteCSV},
	{"npy", "application/x-npy", "", report.WriteNPY},
}

func (f resultFormat) send(w *response, answer report.Report) error {
	w.Header().Set("Content-Type", f.mediaType+f.parameters)
	w.Header().Set("Vary", "Accept")
	w.Header().Set("Twometric-Status", string(answer.Result.Status))
	return f.write(w, answer)
}

// resultFormatOf goes by the query, and failing that by Accept.
func resultFormatOf(r *http.Request) (best resultFormat, err error) {
	if names := r.URL.Query()["format"]; names != nil {
		name := strings.Join(names, ",")
		for _, f := range resultFormats {
			if strings.EqualFold(name, f.name) {
				return f, nil
			}
		}
		return best, errorf(http.StatusBadRequest, "format is %.40q; expected json, csv or npy", name).in("format")
	}
	accept := strings.Join(r.Header.Values("Accept"), ",")
	if accept == "" {
		return resultFormats[0], nil
	}
	var highest preference
	for _, f := range resultFormats {
		if p := preferenceFor(f.mediaType, accept); p.beats(highest) {
			best, highest = f, p
		}
	}
	if highest.quality == 0 {
		return best, errorf(http.StatusNotAcceptable, "Accept is %.100q; expected application/json, text/csv or application/x-npy", accept)
	}
	return best, nil
}

type preference struct {
	quality     float64
	specificity int
}

// beats lets "text/csv, */*" mean CSV.
func (p preference) beats(other preference) bool {
	return p.quality > other.quality || p.quality == other.quality && p.specificity > other.specificity
}

// preferenceFor follows RFC 9110: the most specific range that matches decides.
func preferenceFor(mediaType, accept string) (found preference) {
	family, _, _ := strings.Cut(mediaType, "/")
	specificities := map[string]int{"*/*": 1, family + "/*": 2, mediaType: 3}
	for item := range strings.SplitSeq(accept, ",") {
		name, parameters, _ := mime.ParseMediaType(item)
		if specificities[name] <= found.specificity {
			continue
		}
		found = preference{1, specificities[name]}
		if q, err := strconv.ParseFloat(parameters["q"], 64); err == nil && q >= 0 && q <= 1 {
			found.quality = q
		}
	}
	return found
}
