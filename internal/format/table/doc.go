// Package table reads delimited text as spreadsheets, pandas, NumPy and R save it.
//
// A sample of the first lines settles the separator, the title and the header.
// The cells are then streamed into one slice of numbers. A cell that is text, or
// whose value depends on the rest of the table, is held there as a tagged NaN
// until the columns are chosen, so the choice may come after the file.
package table
