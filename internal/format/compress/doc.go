// Package compress undoes gzip and zstd, for a request's Content-Encoding and
// for a file. What comes out counts against the limit on decompressed bytes. A
// stream that is cut short or fails its checksum is an unreadable fault, and so
// is a zstd stream that needs a window of over 32 MiB.
package compress
