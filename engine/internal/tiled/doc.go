// Package tiled stores the columns of a sparse matrix for products that are repeated many times.
//
// The rows are cut into windows that fit the first-level cache. Each [Block] holds some columns in the
// form that suits them: [Tiles] for any, [Codes] for categories, and [Full] for those with no zeros. [Ops]
// takes all blocks through one window before the next, so that a product with AᵀWA needs no vector as
// long as a column to leave the cache, and threads meet only at its end.
//
// Indices are trusted. Rounding depends on the kernel variant and on the number of threads.
package tiled
