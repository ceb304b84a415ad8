// Package libsvm reads the LIBSVM or SVMlight format, one sample a line:
//
//	label [qid:N] index:value index:value … [# comment]
//
// Indices may come in any order. They count from 0 if any is 0 and otherwise
// from 1, and the largest gives the number of columns; a note says which. Query
// ids are left out, with a note. Several labels on a line, an index given twice
// on a line, and a value that is not finite are refused.
package libsvm
