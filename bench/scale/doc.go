// Command scale solves a generated sparse logistic problem at a tenth of a size
// and then at that size, and prints the peak memory and the time per iteration.
//
//	go run ./bench/scale -size 1000000
//
// The peak is the most memory that the Go runtime has held from the system, so it
// counts the matrix itself and any garbage.
package main
