// Server runs the twometric service: the HTTP API, the job queue with its
// storage, embedded or on a NATS cluster, and the workers.
//
// Usage:
//
//	twometric [flags]
//
// Run it with -h for the flags. Each setting has a twin in the environment: -data-dir
// is TWOMETRIC_DATA_DIR. A flag wins over its twin.
//
// The first SIGINT or SIGTERM stops it in order: requests under way get
// -shutdown-timeout to finish, and then running jobs go back to the queue. A
// second signal ends it at once, which loses no accepted job either.
package main
