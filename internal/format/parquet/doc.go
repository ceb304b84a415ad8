// Package parquet reads a Parquet file, with parquet-go.
//
// That library allocates whatever a footer, a page or a run of values announces,
// and running out of memory cannot be recovered from. So each of those is checked
// against the limits before the library sees it.
package parquet
