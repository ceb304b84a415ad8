package payload

import "github.com/twometric/twometric/engine"

var encodingSchema = schema[engine.Encoding]{
	bind("columns", list(record(&columnSchema)), func(e *engine.Encoding) *[]engine.Column { return &e.Columns }),
	bind("target", text[string](), func(e *engine.Encoding) *string { return &e.Target }),
	bind("classes", texts, func(e *engine.Encoding) *[]string { return &e.Classes }),
	bind("sample_weights", text[string](), func(e *engine.Encoding) *string { return &e.SampleWeights }),
	bind("offset", text[string](), func(e *engine.Encoding) *string { return &e.Offset }),
	bind("exposure", text[string](), func(e *engine.Encoding) *string { return &e.Exposure }),
	bind("events", text[string](), func(e *engine.Encoding) *string { return &e.Events }),
}

var columnSchema = schema[engine.Column]{
	bind("name", text[string](), func(c *engine.Column) *string { return &c.Name }),
	bind("kind", text[engine.ColumnKind](), func(c *engine.Column) *engine.ColumnKind { return &c.Kind }),
	bind("levels", texts, func(c *engine.Column) *[]string { return &c.Levels }),
	bind("reference", optional(text[string]()), func(c *engine.Column) **string { return &c.Reference }),
	bind("missing_level", optional(text[string]()), func(c *engine.Column) **string { return &c.MissingLevel }),
	bind("fill", optional(float), func(c *engine.Column) **float64 { return &c.Fill }),
}
