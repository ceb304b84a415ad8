package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"strings"
)

// parseSettings reads args, and the environment for the flags they leave out. For
// -h it writes the usage to help and returns [flag.ErrHelp].
func parseSettings(args []string, getenv func(string) string, help io.Writer) (settings, error) {
	var s settings
	flags := flag.NewFlagSet("twometric", flag.ContinueOnError)
	flags.SetOutput(io.Discard) // The caller reports errors, once.
	s.declare(flags, getenv)

	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(help, "Usage: twometric [flags]\n\nEach setting has a twin in the environment: -data-dir is %s.\n\n", twinOf("data-dir"))
		flags.SetOutput(help)
		flags.PrintDefaults()
		return s, err
	case err != nil:
		return s, fmt.Errorf("%w; -h lists the flags", err)
	case flags.NArg() > 0:
		return s, fmt.Errorf("unexpected argument %q; -h lists the flags", flags.Arg(0))
	}
	if s.version {
		return s, nil
	}
	if err := applyTwins(flags, getenv); err != nil {
		return s, err
	}
	if s.healthCheck { // A probe lacks the server's arguments, and needs only the address.
		return s, nil
	}
	return s, s.check()
}

func twinOf(flagName string) string {
	return "TWOMETRIC_" + strings.ToUpper(strings.ReplaceAll(flagName, "-", "_"))
}

// applyTwins sets each flag that the command line left out from its twin.
func applyTwins(flags *flag.FlagSet, getenv func(string) string) error {
	// Commands have no twins: TWOMETRIC_VERSION may well hold an image's tag.
	given := map[string]bool{"version": true, "health-check": true}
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
