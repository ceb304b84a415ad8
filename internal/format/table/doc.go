// Package table reads delimited text as spreadsheets, pandas, NumPy and R save it.
//
// A sample of the first lines settles the separator, the title and the header.
// The cells are then parsed in chunks on every core, and merged in order. A cell
// that is text, or whose value depends on the rest of the table, is held as a
// tagged NaN until the columns are chosen, so the choice may come after the file.
//
// A resolver then gives each column a role, and makes one of four things: a plain
// matrix (matrix.go), the dataset of a fit (fit.go), the dataset of a prediction
// (repeat.go) or a description (describe.go).
package table
