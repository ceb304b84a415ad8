package table

import "math"

// matcher finds a word among levels: by its text, or else by its value, since saving
// a file again may turn 007 into 7 or TRUE into True.
type matcher struct {
	marks  *marks
	levels []string
	byText map[string]int
	// byValue is made when first needed. It has -1 for a value that several levels share.
	byValue map[meaning]int
}

// meaning keeps the number 1 apart from Yes, and that from True.
type meaning struct {
	number float64
	pair   string
}

func (r *resolver) newMatcher(levels []string) *matcher {
	m := &matcher{marks: &r.marks, levels: levels, byText: make(map[string]int, len(levels))}
	for place, level := range levels {
		m.byText[level] = place
	}
	return m
}

// place returns -1 for a word that is no level.
func (m *matcher) place(word string) int {
	if place, found := m.byText[word]; found {
		return place
	}
	if m.byValue == nil {
		m.indexValues()
	}
	if place, found := m.byValue[m.meaningOf(word)]; found {
		return place
	}
	return -1
}

func (m *matcher) indexValues() {
	m.byValue = map[meaning]int{}
	for place, level := range m.levels {
		v := m.meaningOf(level)
		if _, isShared := m.byValue[v]; isShared {
			m.byValue[v] = -1
		} else if !math.IsNaN(v.number) {
			m.byValue[v] = place
		}
	}
}

func (m *matcher) meaningOf(word string) meaning {
	found, _ := answerOf([]byte(word))
	return meaning{m.marks.number(valueOf([]byte(word))), found.pair}
}
