// Package fault describes what is wrong with a client's input: which kind of
// mistake it is, the field it is in, and what was found and expected there.
//
// A reader reports only what it sees, and each caller adds its part of the
// field's path on the way up with [Within] and [At], so that good input pays
// nothing for the messages.
package fault
