package main

import (
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// mostReplicas is JetStream's limit.
	mostReplicas = 5
	// A server that goes silent is left after two of these, well within a job's lease.
	pingInterval  = 2 * time.Second
	reconnectWait = 500 * time.Millisecond
)

// natsSettings lead to an external NATS server or cluster.
type natsSettings struct {
	urls                                 string
	credsFile, caFile, certFile, keyFile string
	replicas                             int
}

func (n *natsSettings) declare(flags *flag.FlagSet) {
	flags.StringVar(&n.urls, "nats-url", "", "comma-separated `URLs` of a NATS cluster, to use instead of -data-dir")
	flags.StringVar(&n.credsFile, "nats-creds-file", "", "a NATS credentials `file`, with a user's JWT and seed")
	flags.StringVar(&n.caFile, "nats-ca-file", "", "a PEM `file` of the authorities that vouch for the NATS servers")
	flags.StringVar(&n.certFile, "nats-cert-file", "", "a PEM `file` with a client certificate for NATS")
	flags.StringVar(&n.keyFile, "nats-key-file", "", "the PEM `file` with the key of -nats-cert-file")
	flags.IntVar(&n.replicas, "nats-replicas", 1, "how many NATS `servers` hold the data, if this process creates the streams")
}

func (n natsSettings) check() error {
	switch {
	case n.replicas < 1 || n.replicas > mostReplicas:
		return fmt.Errorf("-nats-replicas is %d; expected from 1 to %d", n.replicas, mostReplicas)
	case n.urls == "" && n != natsSettings{replicas: 1}:
		return errors.New("the other -nats flags need -nats-url")
	case n.urls != "" && len(commaSeparated(n.urls)) == 0:
		return errors.New("-nats-url has no URL; expected nats://HOST:PORT")
	case (n.certFile == "") != (n.keyFile == ""):
		return errors.New("only one of -nats-cert-file and -nats-key-file is given; expected both")
	}
	for k, entry := range commaSeparated(n.urls) {
		if hostOf(entry) == "" { // The entry, and so the parser's error, may hold a password.
			return fmt.Errorf("entry %d of -nats-url is not a URL; expected nats://[USER:PASSWORD@]HOST:PORT, with the password percent-encoded", k+1)
		}
	}
	return nil
}

// hostOf returns the HOST:PORT of a NATS URL, or "" if it is malformed. An @
// after the host means that an unescaped password has been taken for the host.
func hostOf(entry string) string {
	if !strings.Contains(entry, "://") {
		entry = "nats://" + entry
	}
	parsed, err := url.Parse(entry)
	if err != nil || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") {
		return ""
	}
	return parsed.Host
}

// hosts names the servers without their secrets. A user name alone is a token.
func (n natsSettings) hosts() string {
	entries := commaSeparated(n.urls)
	for k, entry := range entries {
		entries[k] = hostOf(entry)
	}
	return strings.Join(entries, ",")
}

// connect fails if no server answers now. Once made, the connection is mended
// for as long as it takes.
func (n natsSettings) connect(log *slog.Logger) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("twometric"), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(reconnectWait), nats.PingInterval(pingInterval), nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { log.Warn("lost the connection to NATS", "error", err) }),
		nats.ReconnectHandler(func(c *nats.Conn) { log.Info("connected to NATS again", "server", c.ConnectedAddr()) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "error", err) }),
	}
	if n.credsFile != "" {
		options = append(options, nats.UserCredentials(n.credsFile))
	}
	if n.caFile != "" {
		options = append(options, nats.RootCAs(n.caFile))
	}
	if n.certFile != "" {
		options = append(options, nats.ClientCert(n.certFile, n.keyFile))
	}
	conn, err := nats.Connect(n.urls, options...)
	if err != nil {
		return nil, fmt.Errorf("connect to NATS at %s: %w", n.hosts(), err)
	}
	return conn, nil
}
