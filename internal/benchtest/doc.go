// Package benchtest lets a benchmark report the ratio of two rates from one run.
package benchtest
