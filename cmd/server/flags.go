package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/twometric/twometric/internal/request"
)

// settings holds the value of every flag.
type settings struct {
	listen           string
	noAuth           bool
	dataDir          string
	workers          int
	matrixCacheBytes int64
	limits           request.Limits
	shutdownTimeout  time.Duration
	logLevel         slog.Level
	logFormat        string
}

// parseSettings reads args, and the environment for the flags they leave out. For
// -h it writes the usage to help and returns [flag.ErrHelp].
func parseSettings(args []string, getenv func(string) string, help io.Writer) (settings, error) {
	var s settings
	flags := flag.NewFlagSet("server", flag.ContinueOnError)
	flags.SetOutput(io.Discard) // The caller reports errors, once.
	flags.StringVar(&s.listen, "listen", "127.0.0.1:8080", "the `address` to serve; any but loopback needs -no-auth")
	flags.BoolVar(&s.noAuth, "no-auth", false, "serve a non-loopback address to anyone who can reach it")
	flags.StringVar(&s.dataDir, "data-dir", defaultDataDir(runtime.GOOS, getenv), "the `folder` that stores jobs and matrices")
	flags.IntVar(&s.workers, "workers", runtime.GOMAXPROCS(0), "solves at once; a solve that is alone uses every CPU")
	flags.Int64Var(&s.matrixCacheBytes, "matrix-cache-bytes", 1<<30, "the memory for keeping stored matrices decoded; 0 keeps none")
	limitFlags(flags, &s.limits)
	flags.DurationVar(&s.shutdownTimeout, "shutdown-timeout", 10*time.Second, "how long requests under way may delay a shutdown")
	flags.TextVar(&s.logLevel, "log-level", slog.LevelInfo, "the least `level` logged: debug (every request), info, warn or error")
	flags.StringVar(&s.logFormat, "log-format", "text", "the `format` of the log: text or json")

	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(help, "Usage: server [flags]\n\nEach flag has a twin in the environment: -data-dir is %s.\n\n", twinOf("data-dir"))
		flags.SetOutput(help)
		flags.PrintDefaults()
		return s, err
	case err != nil:
		return s, fmt.Errorf("%w; -h lists the flags", err)
	case flags.NArg() > 0:
		return s, fmt.Errorf("unexpected argument %q; -h lists the flags", flags.Arg(0))
	}
	if err := applyTwins(flags, getenv); err != nil {
		return s, err
	}
	return s, s.check()
}

func twinOf(flagName string) string {
	return "TWOMETRIC_" + strings.ToUpper(strings.ReplaceAll(flagName, "-", "_"))
}

// applyTwins sets each flag that the command line left out from its twin.
func applyTwins(flags *flag.FlagSet, getenv func(string) string) error {
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	var errs []error
	flags.VisitAll(func(f *flag.Flag) {
		value := getenv(twinOf(f.Name))
		if given[f.Name] || value == "" {
			return
		}
		if err := f.Value.Set(value); err != nil {
			errs = append(errs, fmt.Errorf("invalid value %q for %s: %w", value, twinOf(f.Name), err))
		}
	})
	return errors.Join(errs...)
}

func (s settings) check() error {
	switch {
	case s.dataDir == "":
		return errors.New("there is no data folder; give one with -data-dir")
	case s.workers < 1:
		return fmt.Errorf("-workers is %d; expected 1 or more", s.workers)
	case s.matrixCacheBytes < 0:
		return fmt.Errorf("-matrix-cache-bytes is %d; expected 0 or more", s.matrixCacheBytes)
	case s.shutdownTimeout < 0:
		return fmt.Errorf("-shutdown-timeout is %v; expected 0 or more", s.shutdownTimeout)
	case s.logFormat != "text" && s.logFormat != "json":
		return fmt.Errorf("-log-format is %q; expected text or json", s.logFormat)
	}
	return nil
}

func (s settings) logger(output io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: s.logLevel}
	if s.logFormat == "json" {
		return slog.New(slog.NewJSONHandler(output, options))
	}
	return slog.New(slog.NewTextHandler(output, options))
}

// defaultDataDir returns the service's place in the user's data folder, or ""
// if the environment names none.
func defaultDataDir(goos string, getenv func(string) string) string {
	base, below := getenv("HOME"), ".local/share"
	switch {
	case goos == "windows":
		base, below = getenv("LOCALAPPDATA"), ""
	case goos == "darwin":
		below = "Library/Application Support"
	case filepath.IsAbs(getenv("XDG_DATA_HOME")):
		base, below = getenv("XDG_DATA_HOME"), ""
	}
	if base == "" {
		return ""
	}
	return filepath.Join(base, below, "twometric")
}
