// Paper reproduces the LASSO experiment of Hanju Wu and Yue Xie, "A study on
// two-metric projection methods", and counts the iterations of their two
// bound-constrained methods as ε falls. It prints Markdown tables and draws the
// figures of docs/algorithms.md:
//
//	go run ./bench/paper [-out docs/images] [-seed 1]
package main
