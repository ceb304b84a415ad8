package api

import (
	"errors"
	"net/http"

	"github.com/twometric/twometric/jobs"
)

func (s *server) putMatrix(w *response, r *http.Request) error {
	matrix, err := readBody(s, w, r, decodeMatrix)
	if err != nil {
		return err
	}
	if err := w.memory.resize(sizeOf(matrix.Values)); err != nil {
		return err
	}
	stored, err := s.Matrices.PutMatrix(r.Context(), w.owner, matrix)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/matrices/"+stored.ID)
	return writeJSON(w, http.StatusCreated, stored)
}

func (s *server) getMatrix(w *response, r *http.Request) error {
	stored, err := s.Matrices.Matrix(r.Context(), w.owner, pathID(r))
	if err != nil {
		return aboutMatrix(r, err)
	}
	return writeJSON(w, http.StatusOK, stored)
}

func (s *server) deleteMatrix(w *response, r *http.Request) error {
	if err := s.Matrices.DeleteMatrix(r.Context(), w.owner, pathID(r)); err != nil {
		return aboutMatrix(r, err)
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func aboutMatrix(r *http.Request, err error) error {
	if errors.Is(err, jobs.ErrNoInput) {
		return errorf(http.StatusNotFound, "there is no stored matrix %.40q", pathID(r))
	}
	return err
}
