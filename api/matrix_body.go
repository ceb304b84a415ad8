package api

import (
	"errors"
	"io"
	"mime"
	"strings"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format/detect"
	"github.com/twometric/twometric/internal/payload"
	"github.com/twometric/twometric/internal/request"
	"github.com/twometric/twometric/internal/request/formdata"
)

// decodeMatrix reads a body that is one matrix, raw or as the only part of a form.
func decodeMatrix(body io.Reader, contentType string, limits request.Limits) (*payload.Matrix, error) {
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	if !strings.HasPrefix(mediaType, "multipart/") {
		return decodeMatrixFile(body, limits)
	}
	form := formdata.NewReader(body, parameters["boundary"])
	_, part, err := form.Next()
	if err != nil {
		return nil, fault.Reading("the form's first part", err)
	}
	matrix, err := decodeMatrixFile(part, limits)
	if err != nil {
		return nil, err
	}
	switch extra, _, err := form.Next(); {
	case err == nil:
		return nil, fault.Invalidf("found a second part, %s, expected only the matrix", fault.Quote(extra))
	case !errors.Is(err, io.EOF):
		return nil, fault.Reading("the multipart form", err)
	}
	return matrix, nil
}

func decodeMatrixFile(file io.Reader, limits request.Limits) (*payload.Matrix, error) {
	array, err := detect.Read(file, limits)
	if err != nil {
		return nil, err
	}
	values, err := array.Matrix()
	return &payload.Matrix{Values: values, ColumnNames: array.Names, Note: array.Note}, err
}
