// Package grid is what the readers of workbooks, Parquet and JSON records share.
// Each writes its rows as text between tabs, and package table reads that, so a
// table means the same however it was saved.
//
// These formats cannot be read as they arrive, so the package also bounds what is
// held in memory for them.
package grid
