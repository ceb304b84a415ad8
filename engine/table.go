package engine

import (
	"math"
	"strconv"
	"strings"
)

// Table is columns of one length, by name. Either map may hold any kind of column:
// texts are read as plain numbers or as yes and no where the model expects those,
// and a number stands for the level that it is written as. A missing cell is NaN or "".
type Table struct {
	Numbers map[string][]float64
	Texts   map[string][]string
}

// check returns the length of the encoding's columns.
func (t Table) check(e *Encoding) (rows int, err error) {
	var names []string
	var missing []int
	for k, column := range e.Columns {
		length := len(t.Numbers[column.Name]) + len(t.Texts[column.Name])
		names = append(names, column.Name)
		switch {
		case length == 0:
			missing = append(missing, k)
		case len(t.Numbers[column.Name]) > 0 && len(t.Texts[column.Name]) > 0:
			return 0, invalid("data", "the column %.60q is given as numbers and as texts; expected one of them", column.Name)
		case rows > 0 && length != rows:
			return 0, invalid("data", "the column %.60q has %d cells; expected %d, as those before it have", column.Name, length, rows)
		default:
			rows = length
		}
	}
	if missing != nil {
		return 0, invalid("data", "the table lacks %s; expected each column that the model was fitted to", nameSome(names, missing))
	}
	return rows, nil
}

// optional is numbers for a column that the encoding may not name.
func (t Table) optional(name string) ([]float64, error) {
	if name == "" {
		return nil, nil
	}
	return t.numbers(name)
}

// numbers is nil for a column that is absent.
func (t Table) numbers(name string) ([]float64, error) {
	numbers := t.Numbers[name]
	if len(numbers) == 0 {
		numbers = nil
		for i, text := range t.Texts[name] {
			v, ok := cellNumber(text)
			if !ok {
				return nil, invalid("data", "row %d of the column %.60q is %.60q; expected a number, or yes or no", i, name, text)
			}
			numbers = append(numbers, v)
		}
	}
	for i, v := range numbers {
		if math.IsInf(v, 0) {
			return nil, invalid("data", "row %d of the column %.60q is %v; expected a finite number", i, name, v)
		}
	}
	return numbers, nil
}

func cellNumber(text string) (v float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch text {
	case "":
		return math.NaN(), true
	case "yes", "y", "true", "t":
		return 1, true
	case "no", "n", "false", "f":
		return 0, true
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil
}

// texts is nil for a column that is absent.
func (t Table) texts(name string) []string {
	if texts := t.Texts[name]; len(texts) > 0 {
		return texts
	}
	var texts []string
	for _, v := range t.Numbers[name] {
		text := ""
		if !math.IsNaN(v) {
			text = strconv.FormatFloat(v, 'f', -1, 64)
		}
		texts = append(texts, text)
	}
	return texts
}
