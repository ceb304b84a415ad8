package api

import (
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
)

var (
	resultFormats = []answerFormat{jsonFormat, csvFormat, npyFormat, modelFormat}
	resultWriters = map[answerFormat]func(io.Writer, report.Report) error{
		jsonFormat: report.WriteJSON, csvFormat: report.WriteCSV, npyFormat: report.WriteNPY,
	}
)

// resultFormat is how a result is asked for. at chooses the solution of a model.
type resultFormat struct {
	answerFormat
	at string
}

func resultFormatOf(r *http.Request) (f resultFormat, err error) {
	if f.answerFormat, err = formatOf(r, resultFormats); err != nil {
		return f, err
	}
	f.at = strings.ToLower(strings.Join(r.URL.Query()["at"], ","))
	switch _, notIndex := strconv.ParseUint(f.at, 10, 31); {
	case f.at == "":
	case f.answerFormat != modelFormat:
		return f, errorf(http.StatusBadRequest, "at is given without format=model, whose solution it chooses").in("at")
	case notIndex != nil && f.at != report.At1SE && f.at != report.AtMin:
		return f, errorf(http.StatusBadRequest, "at is %.40q; expected min, 1se, or a solution's index from 0", f.at).in("at")
	}
	return f, nil
}

// suits spares a solve that is sure to give no model.
func (f resultFormat) suits(p *engine.Problem) error {
	isSeveral := len(p.Gammas) > 1 || p.Path != nil && p.Path.Count != 1 || p.BBatch.Shape().Columns > 1
	switch {
	case f.answerFormat != modelFormat || p.CV != nil:
	case p.Quadratic != nil:
		return errorf(http.StatusUnprocessableEntity, "format is model, but a quadratic has no rows to predict").in("format")
	case f.at == report.At1SE || f.at == report.AtMin:
		return errorf(http.StatusUnprocessableEntity, "at is %s, but the problem has no cv; add it, or give a solution's index", f.at).in("at")
	case f.at == "" && isSeveral:
		return errorf(http.StatusUnprocessableEntity, "a model is one solution of a path or batch; choose it with at=INDEX, from 0, or by cv").in("at")
	}
	return nil
}

func (f resultFormat) send(w *response, answer report.Report) error {
	if f.answerFormat == modelFormat {
		return f.sendModel(w, answer)
	}
	f.announce(w)
	w.Header().Set("Twometric-Status", string(answer.Result.Status))
	return resultWriters[f.answerFormat](w, answer)
}

func (f resultFormat) sendModel(w *response, answer report.Report) error {
	model, err := answer.Model(f.at)
	if err != nil {
		return err
	}
	// A result's own claim covers its numbers, but not their text.
	const textBytes = 64
	if err := w.memory.cover(w.memory.held+textBytes*coefficientsIn(model), 1); err != nil {
		return err
	}
	file, err := model.MarshalJSON()
	if err != nil {
		return err
	}
	f.announce(w)
	w.Header().Set("Twometric-Status", string(answer.Result.Status))
	_, err = w.Write(append(file, '\n'))
	return err
}
