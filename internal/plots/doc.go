// Package plots draws a result as SVG.
//
// A plot takes time in proportion to its result, and has a bounded size. Its
// scales map the data onto [0, 1] before gonum/plot sees it, so that zeros on a
// log scale and numbers near the ends of float64 need no care elsewhere.
package plots
