// Package formdata reads a multipart body at the speed of its source.
//
// Package mime/multipart copies content through a buffer of 4 KiB. Here it still
// judges every delimiter and header, but is handed only a line at a time, so it
// never holds a part's content. That goes straight to the caller, up to the first
// bytes that may be a delimiter.
package formdata
