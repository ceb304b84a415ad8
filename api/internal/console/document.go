package console

import (
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// document is the part of OpenAPI 3.0 that the reference shows.
type document struct {
	Info       struct{ Description string }
	Paths      ordered[pathItem]
	Components struct {
		SecuritySchemes ordered[struct{ Description string }] `yaml:"securitySchemes"`
		Parameters      map[string]parameter
		RequestBodies   map[string]body `yaml:"requestBodies"`
		Responses       map[string]body
		Schemas         ordered[schema]
	}
}

// ordered is a mapping in its author's order, which is the order to read it in.
type ordered[T any] []named[T]

type named[T any] struct {
	Name  string
	Value T
}

func (o *ordered[T]) UnmarshalYAML(node *yaml.Node) error {
	var values map[string]T
	if err := node.Decode(&values); err != nil {
		return err
	}
	for pair := range slices.Chunk(node.Content, 2) {
		*o = append(*o, named[T]{pair[0].Value, values[pair[0].Value]})
	}
	return nil
}

type pathItem struct {
	Parameters                    []parameter
	Post, Get, Put, Patch, Delete *operation
}

type operation struct {
	Method, Path         string `yaml:"-"`
	ID                   string `yaml:"operationId"`
	Summary, Description string
	Parameters           []parameter
	RequestBody          *body `yaml:"requestBody"`
	Responses            ordered[body]
}

type parameter struct {
	Ref                   string `yaml:"$ref"`
	Name, In, Description string
	Required              bool
	Schema                schema
}

// body is a request body or a response.
type body struct {
	Ref         string `yaml:"$ref"`
	Description string
	Headers     ordered[parameter]
	Content     ordered[struct {
		Schema   schema
		Examples ordered[struct {
			Summary string
			Value   any
		}]
	}]
}

type schema struct {
	Ref                       string `yaml:"$ref"`
	Type, Format, Description string
	Nullable                  bool
	Enum, Required            []string
	Default, Minimum, Maximum string
	ExclusiveMinimum          bool `yaml:"exclusiveMinimum"`
	ExclusiveMaximum          bool `yaml:"exclusiveMaximum"`
	Example                   any
	Items                     *schema
	OneOf                     []schema `yaml:"oneOf"`
	AllOf                     []schema `yaml:"allOf"`
	Properties                ordered[schema]
}

// Operations returns every operation, with its path's parameters and with shared parts in place of references.
func (d document) Operations() []operation {
	var all []operation
	for _, route := range d.Paths {
		item := route.Value
		methods := ordered[*operation]{{"POST", item.Post}, {"GET", item.Get}, {"PUT", item.Put}, {"PATCH", item.Patch}, {"DELETE", item.Delete}}
		for _, method := range methods {
			if method.Value == nil {
				continue
			}
			op := *method.Value
			op.Method, op.Path = method.Name, route.Name
			op.Parameters, op.Responses = slices.Concat(item.Parameters, op.Parameters), slices.Clone(op.Responses)
			for i, p := range op.Parameters {
				op.Parameters[i] = resolve(p, p.Ref, d.Components.Parameters)
			}
			for i, r := range op.Responses {
				op.Responses[i].Value = resolve(r.Value, r.Value.Ref, d.Components.Responses)
			}
			if op.RequestBody != nil {
				request := resolve(*op.RequestBody, op.RequestBody.Ref, d.Components.RequestBodies)
				op.RequestBody = &request
			}
			all = append(all, op)
		}
	}
	return all
}

func resolve[T any](inline T, ref string, shared map[string]T) T {
	if ref == "" {
		return inline
	}
	return shared[path.Base(ref)]
}

// Alternatives are the schemas that s is one of, or wraps.
func (s schema) Alternatives() []schema { return slices.Concat(s.OneOf, s.AllOf) }

// Fields lists the properties, and those of nested objects by their dotted paths.
func (s schema) Fields() []parameter {
	var fields []parameter
	for _, p := range s.Properties {
		fields = append(fields, parameter{Name: p.Name, Description: p.Value.Description, Required: slices.Contains(s.Required, p.Name), Schema: p.Value})
		for _, inner := range p.Value.Fields() {
			inner.Name = p.Name + "." + inner.Name
			fields = append(fields, inner)
		}
	}
	for _, alternative := range s.Alternatives() {
		fields = append(fields, alternative.Fields()...)
	}
	return fields
}

// Range gives the bounds of a number, such as "> 0, ≤ 1".
func (s schema) Range() string {
	var bounds []string
	if s.Minimum != "" {
		bounds = append(bounds, map[bool]string{false: "≥ ", true: "> "}[s.ExclusiveMinimum]+s.Minimum)
	}
	if s.Maximum != "" {
		bounds = append(bounds, map[bool]string{false: "≤ ", true: "< "}[s.ExclusiveMaximum]+s.Maximum)
	}
	return strings.Join(bounds, ", ")
}
