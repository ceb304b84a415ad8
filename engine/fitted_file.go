package engine

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"strings"

	"github.com/twometric/twometric/internal/features"
)

const (
	modelFormat = "twometric-model"
	// modelVersion rises only if a field changes its meaning. A reader refuses a
	// field or a loss that it does not know, so new kinds of model need no new version.
	modelVersion = 1
)

// modelFile is stored data: its names never change.
type modelFile struct {
	Format        string    `json:"format"`
	Version       int       `json:"version"`
	Status        Status    `json:"status,omitempty"`
	Warnings      []string  `json:"warnings,omitempty"`
	Loss          Loss      `json:"loss"`
	LossScale     float64   `json:"loss_scale,omitempty"`
	LossPower     float64   `json:"loss_power,omitempty"`
	Quantile      float64   `json:"quantile,omitempty"`
	Ties          Ties      `json:"ties,omitempty"`
	Gamma         float64   `json:"gamma,omitempty"`
	Classes       []float64 `json:"classes,omitempty"`
	NeedsOffset   bool      `json:"needs_offset,omitempty"`
	NeedsExposure bool      `json:"needs_exposure,omitempty"`
	fileFit
	By           []fileGroup   `json:"by,omitempty"`
	FeatureNames []string      `json:"feature_names,omitempty"`
	Encoding     *fileEncoding `json:"encoding,omitempty"`
}

// fileFit is the coefficients of the model, or of one group.
type fileFit struct {
	Intercept     *float64    `json:"intercept,omitempty"`
	MeanPredictor float64     `json:"mean_predictor,omitempty"`
	X             fileX       `json:"x,omitzero"`
	ByClass       []fileClass `json:"by_class,omitempty"`
}

type fileGroup struct {
	Name *string `json:"name"`
	fileFit
}

// UnmarshalJSON checks each as it comes, for the same reason as fileEncoding.
func (g *fileGroup) UnmarshalJSON(text []byte) error {
	type plain fileGroup
	err := decodeStrictly("model.by", text, (*plain)(g))
	if err == nil && g.Name == nil {
		return invalid("model.by", "model.by has a group without a name")
	}
	return err
}

func (m *Model) fileFit() fileFit {
	file := fileFit{Intercept: m.Intercept, MeanPredictor: m.MeanPredictor, X: fileX{m.X, m.SparseX}}
	for _, fit := range m.ByClass {
		class := fileClass{Class: fit.Class, X: fileX{fit.X, fit.SparseX}}
		if m.Intercept != nil || fit.Intercept != 0 {
			class.Intercept, file.Intercept = new(fit.Intercept), nil
		}
		file.ByClass = append(file.ByClass, class)
	}
	return file
}

func (file fileFit) readInto(m *Model) {
	m.X, m.SparseX, m.Intercept, m.MeanPredictor = file.X.dense, file.X.sparse, file.Intercept, file.MeanPredictor
	for _, class := range file.ByClass {
		fit := ClassFit{Class: class.Class, X: class.X.dense, SparseX: class.X.sparse}
		if class.Intercept != nil {
			fit.Intercept, m.Intercept = *class.Intercept, new(0.0)
		}
		m.ByClass = append(m.ByClass, fit)
	}
}

// fileClass has an intercept if the model has.
type fileClass struct {
	Class     float64  `json:"class"`
	Intercept *float64 `json:"intercept,omitempty"`
	X         fileX    `json:"x"`
}

// UnmarshalJSON checks each as it comes, for the same reason as fileEncoding.
func (c *fileClass) UnmarshalJSON(text []byte) error {
	type plain fileClass
	err := decodeStrictly("model.by_class", text, (*plain)(c))
	return cmp.Or(err, ClassFit{X: c.X.dense, SparseX: c.X.sparse}.check("model.by_class.x"))
}

// MarshalJSON writes the model's file, in which an x that is mostly zero is sparse.
func (m Model) MarshalJSON() ([]byte, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	file := modelFile{
		Format: modelFormat, Version: modelVersion, Status: m.Status, Warnings: m.Warnings,
		Loss: cmp.Or(m.Loss, Squares), LossScale: m.LossScale, LossPower: m.LossPower, Quantile: m.Quantile, Ties: m.Ties, Gamma: m.Gamma, Classes: m.Classes,
		NeedsOffset: m.NeedsOffset, NeedsExposure: m.NeedsExposure,
		fileFit: m.fileFit(), FeatureNames: m.FeatureNames,
	}
	for k := range m.By {
		group := fileGroup{Name: &m.By[k].Name}
		if m.By[k].isFitted() {
			group.fileFit = m.of(&m.By[k]).fileFit()
		}
		file.By = append(file.By, group)
	}
	if m.Encoding != nil {
		file.Encoding = &fileEncoding{Encoding: *m.Encoding}
		for _, column := range m.Encoding.Columns {
			file.Encoding.Columns = append(file.Encoding.Columns, fileColumn(column))
		}
	}
	return json.Marshal(file)
}

// UnmarshalJSON reads a model's file, and refuses with an [*InputError] whatever
// it does not wholly understand.
func (m *Model) UnmarshalJSON(text []byte) error {
	var file modelFile
	if err := cmp.Or(checkModelVersion(text), decodeStrictly("model", text, &file)); err != nil {
		return err
	}
	if file.Loss == "" {
		return invalid("model.loss", "model.loss is missing; expected %s", lossNames())
	}
	read := Model{
		Loss: file.Loss, LossScale: file.LossScale, LossPower: file.LossPower, Quantile: file.Quantile, Ties: file.Ties,
		Classes: file.Classes, NeedsOffset: file.NeedsOffset, NeedsExposure: file.NeedsExposure,
		FeatureNames: file.FeatureNames, Status: file.Status, Gamma: file.Gamma, Warnings: file.Warnings,
	}
	file.readInto(&read)
	for _, group := range file.By {
		var own Model
		group.readInto(&own)
		read.By = append(read.By, GroupFit{*group.Name, own.X, own.SparseX, *cmp.Or(own.Intercept, new(0.0)), own.ByClass, own.MeanPredictor})
	}
	if file.Encoding != nil {
		read.Encoding = &file.Encoding.Encoding
		for _, column := range file.Encoding.Columns {
			read.Encoding.Columns = append(read.Encoding.Columns, features.Term(column))
		}
	}
	if err := read.check(); err != nil {
		return err
	}
	*m = read
	return nil
}

func checkModelVersion(text []byte) error {
	var head struct {
		Format  string
		Version int
	}
	_ = json.Unmarshal(text, &head) // What it cannot read stays zero.
	switch {
	case head.Format != modelFormat:
		return invalid("model", `model lacks "format": %q; expected the file that ?format=model gives, not a result`, modelFormat)
	case head.Version > modelVersion:
		return invalid("model.version", "model.version is %d, so a newer release wrote it; this one reads up to version %d, so upgrade it or fit the model again", head.Version, modelVersion)
	case head.Version < 1:
		return invalid("model.version", "model.version is missing or invalid; expected %d", modelVersion)
	}
	return nil
}

func decodeStrictly(field string, text []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if _, isOurs := errors.AsType[*InputError](err); err == nil || isOurs {
		return err
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field = strings.TrimSuffix(field+"."+strings.TrimPrefix(wrong.Field, "fileFit."), ".") // Package json names embedded structs too.
		return invalid(field, "%s holds a JSON %.40s, which does not belong there; expected the file as ?format=model gave it", field, wrong.Value)
	}
	return invalid(field, "%s cannot be read: %.100s; it may have been edited, or written by a newer release", field, strings.TrimPrefix(err.Error(), "json: "))
}

// fileX is a list, or the object of a sparse x.
type fileX struct {
	dense  []float64
	sparse *SparseVector
}

type fileSparseX struct {
	Size    int       `json:"size"`
	Indices []int     `json:"indices"`
	Values  []float64 `json:"values"`
}

func (x fileX) MarshalJSON() ([]byte, error) {
	sparse := fileSparseX(*sparseOf(x.dense))
	if x.sparse != nil {
		sparse = fileSparseX{x.sparse.Size, append(sparse.Indices, x.sparse.Indices...), append(sparse.Values, x.sparse.Values...)}
	}
	if 2*len(sparse.Indices) < sparse.Size {
		return json.Marshal(sparse)
	}
	return json.Marshal((*SparseVector)(&sparse).dense())
}

func (x *fileX) UnmarshalJSON(text []byte) error {
	*x = fileX{}
	// Package json would take a null for 0.
	if bytes.Contains(text, []byte("null")) {
		return invalid("model.x", "model.x holds a null; expected finite numbers")
	}
	if text[0] != '{' {
		return decodeStrictly("model.x", text, &x.dense)
	}
	x.sparse = new(SparseVector)
	return decodeStrictly("model.x", text, (*fileSparseX)(x.sparse))
}

// fileEncoding checks each column as it comes, so that a long list of empty ones
// cannot take many times its text in memory.
type fileEncoding struct {
	Columns []fileColumn `json:"columns"`
	Encoding
}

type fileColumn features.Term

func (c *fileColumn) UnmarshalJSON(text []byte) error {
	return cmp.Or(decodeStrictly("model.encoding.columns", text, (*features.Term)(c)), inEncoding((*features.Term)(c).Check()))
}
