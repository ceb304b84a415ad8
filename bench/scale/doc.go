// Command scale solves generated logistic problems at size 1 and at size 10, and
// prints how the time grows beside the matrix, and the peak memory over the matrix's.
//
//	go run ./bench/scale                        # every job
//	go run ./bench/scale -size 0.1 dense-path   # one job, on a tenth of the rows
//
// The peak is the most memory that the Go runtime holds from the system during a
// solve, so it counts the matrix itself and any garbage.
package main
