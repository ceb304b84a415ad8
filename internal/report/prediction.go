package report

import (
	"io"
	"math"

	"github.com/twometric/twometric/engine"
)

// Prediction is a model's answer, with how the request's files were read.
type Prediction struct {
	*engine.Prediction
	Notes []string
}

// WritePredictionJSON is [WriteJSON] for a prediction.
func WritePredictionJSON(w io.Writer, p Prediction) error {
	e, classes := newEncoder(w), NewClasses(p.Classes, p.Labels)
	e.open('{')
	e.texts("warnings", p.Warnings)
	e.scores(p.Scores)
	if p.Classes == nil {
		e.key("predictions").floats(p.Values)
	} else {
		list(e.key("classes"), p.Classes, classes.writeJSON)
		list(e.key("predictions"), p.Values, classes.writeJSON)
		row := 0
		list(e.key("probabilities"), p.Values, func(e *encoder, _ float64) {
			list(e, p.probabilitiesOf(row), (*encoder).float)
			row++
		})
	}
	e.texts("notes", p.Notes)
	e.close('}')
	return e.finish()
}

// WritePredictionCSV writes a line for each row, with the probability of each class.
func WritePredictionCSV(w io.Writer, p Prediction) error {
	e, classes := newEncoder(w), NewClasses(p.Classes, p.Labels)
	e.buf = append(e.buf, "row,prediction"...)
	for _, class := range p.Classes {
		e.comma().cell("probability_" + classes.text(class))
	}
	for i := 0; i < len(p.Values) && e.err == nil; i++ {
		e.buf = append(e.buf, '\n')
		e.int(i)
		e.comma()
		if !math.IsInf(p.Values[i], 0) {
			classes.writeCSV(e, p.Values[i])
		}
		for _, probability := range p.probabilitiesOf(i) {
			e.comma().float(probability)
		}
		e.flushIfFull()
	}
	return e.finish()
}

func (p Prediction) probabilitiesOf(row int) []float64 {
	return p.Probabilities[row*len(p.Classes):][:len(p.Classes)]
}
