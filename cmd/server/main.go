package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
)

func main() {
	s, err := parseSettings(os.Args[1:], os.Getenv, os.Stdout)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		exit(2, err)
	}
	switch {
	case s.version:
		fmt.Println("twometric", buildVersion())
		return
	case s.healthCheck:
		if err := checkHealth(s.listen); err != nil {
			exit(1, err)
		}
		return
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(s.memoryBytes)
	}
	stopping, restoreSignals := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(stopping, restoreSignals) // A second signal ends the process at once.
	if err := run(stopping, s, os.Stdout, os.Stderr); err != nil {
		exit(1, err)
	}
}

func exit(code int, err error) {
	fmt.Fprintln(os.Stderr, "twometric:", err)
	os.Exit(code)
}
