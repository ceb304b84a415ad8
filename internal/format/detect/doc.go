// Package detect tells a file's format from its content and reads it. It is the
// one place that knows every format.
//
// One layer of gzip or zstd is undone first. Binary formats are then known by
// their signatures; those that are recognised but not read (.xls, OpenDocument,
// Arrow, HDF5, MAT, R data, pickles, bzip2, xz, tar) get a message that says what
// to send instead. A zip archive whose first file is a .npy is SciPy's, and
// streams. Any other is held in memory, and is a workbook or has one file that is
// told in the same way. Anything else is text, which is turned into UTF-8 without
// a byte-order mark and read as Matrix Market, JSON, LIBSVM or, last, a table.
package detect
