// Package text holds what the readers of text formats share: turning a stream
// into UTF-8, and splitting it into lines, words and numbers.
//
// UTF-16 is known by its byte-order mark or, without one, by the zero bytes of
// its ASCII characters. UTF-32 needs its mark. Anything else passes unchanged,
// but for a UTF-8 mark, which is dropped.
package text
