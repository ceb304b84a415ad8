// Package sparse holds compressed sparse matrices and their threaded products.
//
// Indices are trusted: whoever makes a matrix checks them once. Nothing but a
// returned result allocates once the buffers have grown. Outputs must not overlap
// inputs. Rounding depends on the kernel variant and on the number of threads.
package sparse
