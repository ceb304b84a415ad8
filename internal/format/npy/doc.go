// Package npy reads NumPy's .npy files: versions 1 to 3, in C or Fortran order,
// of floats, integers or booleans in either byte order. Pickled objects are
// refused by their header, and never interpreted.
package npy
