package main

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
)

// listenAddress resolves -listen, and refuses to expose the service by accident.
// It judges the resolved address, since a name says nothing of where it leads.
func listenAddress(s settings) (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", s.listen)
	if err != nil {
		return nil, fmt.Errorf("-listen is %q; expected HOST:PORT: %w", s.listen, err)
	}
	if !address.IP.IsLoopback() && !s.noAuth && s.apiKeysFile == "" && s.role != roleWorker {
		return nil, fmt.Errorf("-listen is %q, which lets other machines submit and read jobs; "+
			"give -api-keys-file, use a loopback address such as 127.0.0.1:%d, or add -no-auth if you mean it", s.listen, address.Port)
	}
	return address, nil
}

// listen opens -listen, with TLS if there is a certificate.
func listen(s settings, log *slog.Logger) (net.Listener, error) {
	address, err := listenAddress(s)
	if err != nil {
		return nil, err
	}
	config, err := serverTLS(s.tlsCertFile, s.tlsKeyFile, log)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; -listen sets another address", err)
	}
	if config != nil {
		return tls.NewListener(listener, config), nil
	}
	return listener, nil
}

// reachable returns where this machine reaches a server that is bound to address.
func reachable(address net.TCPAddr) string {
	if address.IP == nil || address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return address.String()
}

// greeting tells a person where the service is and how to try it.
func greeting(s settings, bound net.TCPAddr) string {
	scheme, key := "http", ""
	if s.tlsCertFile != "" {
		scheme = "https"
	}
	if s.apiKeysFile != "" {
		key = ` -H "Authorization: Bearer $KEY"`
	}
	text := fmt.Sprintf("twometric is listening on %s://%s\n", scheme, &bound)
	if s.role == roleWorker {
		return text
	}
	text += fmt.Sprintf("The console is at %s://%s/\n", scheme, reachable(bound))
	return text + fmt.Sprintf("Try:\n\n  curl %s://%s/v1/solve -d '%s'%s\n\n",
		scheme, reachable(bound), `{"A": [[1, 0], [0, 1], [1, 1]], "b": [2, -1, 1], "lower": 0}`, key)
}
