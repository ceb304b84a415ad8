package client

import (
	"context"
	"crypto/rand"
	"iter"
	"net/http"
	"net/url"
	"time"
)

// StoredMatrix describes a matrix that the server holds.
type StoredMatrix struct {
	// ID goes to [MatrixFromID].
	ID        string    `json:"id"`
	CreatedAt time.Time `json:"created_at"`
	// Bytes is its size in storage, and about its size in memory.
	Bytes int64 `json:"bytes"`
	// Shape is rows, then columns.
	Shape  [2]int `json:"shape"`
	Sparse bool   `json:"sparse"`
	// Entries counts all values of a dense matrix, and those listed for a sparse one.
	Entries int64 `json:"entries"`
}

func (m StoredMatrix) value() *StoredMatrix { return &m }

// UploadMatrix stores a matrix, for any number of problems to use.
func (c *Client) UploadMatrix(ctx context.Context, a *Matrix) (*StoredMatrix, error) {
	body, err := newForm(a.part("A"))
	if err != nil {
		return nil, err
	}
	return fetch[StoredMatrix](ctx, c, call{method: http.MethodPost, path: "matrices", body: body, key: rand.Text()})
}

// Matrices lists the stored matrices, newest first. It fetches pages as they are needed, and ends after an error.
func (c *Client) Matrices(ctx context.Context) iter.Seq2[*StoredMatrix, error] {
	return list[matrixPage](ctx, c, "matrices", url.Values{})
}

type matrixPage struct {
	Matrices []*StoredMatrix `json:"matrices"`
	Next     string          `json:"next"`
}

func (p matrixPage) contents() ([]*StoredMatrix, string) { return p.Matrices, p.Next }

// DeleteMatrix deletes a stored matrix. Jobs already accepted still run.
func (c *Client) DeleteMatrix(ctx context.Context, id string) error {
	return c.remove(ctx, "matrices", id)
}
