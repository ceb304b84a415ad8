// Package decimal turns decimal text into float64 for the readers of text
// formats. It gives the same bits as strconv.ParseFloat, but finds the end of
// the number in the same pass and takes eight digits at a time.
package decimal
