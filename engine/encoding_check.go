package engine

import "slices"

// check accepts nil, and an encoding that makes that many features.
func (e *Encoding) check(features int) error {
	if e == nil {
		return nil
	}
	made := 0
	for k := range e.Columns {
		if err := e.Columns[k].check(); err != nil {
			return err
		}
		made += e.Columns[k].width()
	}
	if made != features {
		return invalid("model.encoding", "model.encoding makes %d features; expected %d, one for each entry of x", made, features)
	}
	return nil
}

// width is the number of the column's features.
func (c *Column) width() int {
	if c.Kind == Categorical {
		return len(c.Levels)
	}
	return 1
}

func (c *Column) check() error {
	fault := ""
	switch {
	case c.Kind != Numeric && c.Kind != Boolean && c.Kind != Categorical:
		return invalid("model.encoding", "model.encoding gives the column %.60q the kind %.40q; expected numeric, boolean or categorical", c.Name, c.Kind)
	case c.Kind != Categorical && (len(c.Levels) > 0 || c.Reference != nil || c.MissingLevel != nil):
		fault = "levels, which only a categorical one has"
	case c.Fill != nil && (c.Kind == Categorical || !isFinite(*c.Fill)):
		fault = "a fill; expected a finite number, and only for a numeric or boolean one"
	case len(slices.Compact(slices.Sorted(slices.Values(c.Levels)))) < len(c.Levels):
		fault = "a level twice"
	default:
		return nil
	}
	return invalid("model.encoding", "model.encoding gives the column %.60q %s", c.Name, fault)
}
