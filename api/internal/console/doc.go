// Package console serves the browser console and the readable API reference. The console is a client of the public
// API like any other: embedded HTML, CSS and ES modules, with no build step and nothing from the network.
package console
