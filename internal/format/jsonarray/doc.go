// Package jsonarray reads vectors and matrices written in JSON, within a request
// or as a file of their own. A matrix is one of:
//
//	[[1, 2], [3, 4]]
//	{"format": "csr" or "csc", "shape": [m, n], "data": […], "indices": […], "indptr": […]}
//	{"format": "coo", "shape": [m, n], "data": […], "row": […], "col": […]}
//	{"id": "a stored matrix"}
package jsonarray
