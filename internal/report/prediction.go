package report

import (
	"io"
	"math"
	"strconv"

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
		switch value := p.Values[i]; {
		case classes.labels != nil && classes.Numbers == nil:
			e.comma().cell(classes.text(value))
		case math.IsInf(value, 0):
			e.comma()
		default:
			e.comma().float(classes.number(value))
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

// Classes shows the values of b as the user wrote them.
type Classes struct {
	// Numbers is nil unless there are labels, and each is a plain number.
	Numbers []float64
	labels  []string
}

// NewClasses takes the values of b, which are places among the labels if there are any.
func NewClasses(values []float64, labels []string) Classes {
	if len(labels) == 0 || len(values) != len(labels) {
		return Classes{}
	}
	c := Classes{labels: labels}
	for _, label := range labels {
		number, err := strconv.ParseFloat(label, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) || plain(number) != label {
			return Classes{labels: labels}
		}
		c.Numbers = append(c.Numbers, number)
	}
	return c
}

func plain(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }

func (c Classes) number(b float64) float64 {
	if c.Numbers == nil {
		return b
	}
	return c.Numbers[int(b)]
}

func (c Classes) text(b float64) string {
	if c.labels == nil {
		return plain(b)
	}
	return c.labels[int(b)]
}

func (c Classes) writeJSON(e *encoder, b float64) {
	if c.labels != nil && c.Numbers == nil {
		e.text(c.text(b))
	} else {
		e.float(c.number(b))
	}
}
