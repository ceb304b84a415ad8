package api

import (
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/report"
	"github.com/twometric/twometric/internal/request"
)

var (
	resultFormats = []answerFormat{jsonFormat, csvFormat, npyFormat, modelFormat}
	resultWriters = map[answerFormat]func(io.Writer, report.Report) error{
		jsonFormat: report.WriteJSON, csvFormat: report.WriteCSV, npyFormat: report.WriteNPY,
	}
)

// resultFormat is how a result is asked for. at chooses one solution, or is empty.
type resultFormat struct {
	answerFormat
	at string
}

func resultFormatOf(r *http.Request) (f resultFormat, err error) {
	if f.answerFormat, err = formatOf(r, resultFormats); err != nil {
		return f, err
	}
	if f.at, err = atOf(r); f.at != "" && f.answerFormat == jsonFormat {
		return f, errorf(http.StatusBadRequest, "at is given for JSON, which holds every solution; expected it with format=model, csv or npy").in("at")
	}
	return f, err
}

// atOf returns the query's choice of a solution, or "" if it has none.
func atOf(r *http.Request) (string, error) {
	at := strings.ToLower(strings.Join(r.URL.Query()["at"], ","))
	if _, notIndex := strconv.ParseUint(at, 10, 31); notIndex != nil && at != "" && at != report.At1SE && at != report.AtMin {
		return "", errorf(http.StatusBadRequest, "at is %.40q; expected min, 1se, or a solution's index from 0", at).in("at")
	}
	return at, nil
}

// narrowed returns the solution that at chooses, or all of the answer if at is empty.
func narrowed(answer report.Report, at string) (report.Report, error) {
	if at == "" {
		return answer, nil
	}
	return answer.Only(at)
}

// suits spares a solve whose result is sure to lack what is asked for.
func (f resultFormat) suits(p *engine.Problem, o *engine.Options) error {
	isModel := f.answerFormat == modelFormat
	isSeveral := len(p.Gammas) > 1 || p.Path != nil && p.Path.Count != 1 || request.BatchOf(p).Shape().Columns > 1
	switch {
	case f.at != "" && f.at != report.AtMin && p.CV != nil && p.By == nil && o.Solutions == engine.ChosenSolution:
		return errorf(http.StatusUnprocessableEntity, "at is %s, but options.solutions is chosen, which keeps no other fit; leave out one of them", f.at).in("at")
	case p.By != nil && (f.at == report.At1SE || f.at == report.AtMin):
		return errorf(http.StatusUnprocessableEntity, "at is %s, but under by each group keeps only its best fit; leave it out, or give a group's index", f.at).in("at")
	case p.CV != nil:
	case isModel && p.Quadratic != nil:
		return errorf(http.StatusUnprocessableEntity, "format is model, but a quadratic has no rows to predict").in("format")
	case f.at == report.At1SE || f.at == report.AtMin:
		return errorf(http.StatusUnprocessableEntity, "at is %s, but the problem has no cv; add it, or give a solution's index", f.at).in("at")
	case isModel && f.at == "" && isSeveral:
		return errorf(http.StatusUnprocessableEntity, "a model is one solution of a path or batch; choose it with at=INDEX, from 0, or by cv").in("at")
	}
	return nil
}

func (f resultFormat) send(w *response, answer report.Report) error {
	if f.answerFormat == modelFormat {
		return f.sendModel(w, answer)
	}
	chosen, err := narrowed(answer, f.at)
	if err != nil {
		return err
	}
	f.announceResult(w, answer.Result.Status, answer.Result.Warnings)
	return resultWriters[f.answerFormat](w, chosen)
}

// announceResult puts in the headers what CSV and .npy have no room for.
func (f resultFormat) announceResult(w *response, status engine.Status, warnings []string) {
	f.announce(w)
	w.Header().Set("Twometric-Status", string(status))
	w.Header().Set("Twometric-Warnings", strconv.Itoa(len(warnings)))
}

func (f resultFormat) sendModel(w *response, answer report.Report) error {
	model, err := answer.Model(f.at)
	if err != nil {
		return err
	}
	// A result's own claim covers its numbers, but not their text.
	if err := w.memory.cover(w.memory.held+modelTextBytes*model.Coefficients(), 1); err != nil {
		return err
	}
	file, err := model.MarshalJSON()
	if err != nil {
		return err
	}
	f.announceResult(w, answer.Result.Status, model.Warnings)
	_, err = w.Write(append(file, '\n'))
	return err
}
