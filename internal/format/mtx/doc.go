// Package mtx reads Matrix Market files: coordinate or array; real, integer or
// pattern; general, symmetric or skew-symmetric. Complex ones are refused.
//
// The banner may be in any letter case, and comments and empty lines may stand
// anywhere after it. There is one entry a line, and exactly as many as the size
// line announces. A coordinate listed twice is summed. A symmetric file may list
// either triangle; one with entries in both is refused, since mirroring them
// could double the matrix. Entries on a skew-symmetric diagonal are kept as
// written, as in SciPy, with a note.
package mtx
