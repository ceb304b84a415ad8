package main

import (
	"fmt"
	"net"
)

// listenAddress resolves -listen, and refuses to expose the service by accident.
// It judges the resolved address, since a name says nothing of where it leads.
func listenAddress(s settings) (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", s.listen)
	if err != nil {
		return nil, fmt.Errorf("-listen is %q; expected HOST:PORT: %w", s.listen, err)
	}
	if !address.IP.IsLoopback() && !s.noAuth {
		return nil, fmt.Errorf("-listen is %q, which lets other machines submit and read jobs; "+
			"use a loopback address such as 127.0.0.1:%d, or add -no-auth if you mean it", s.listen, address.Port)
	}
	return address, nil
}

// greeting tells a person where the service is and how to try it.
func greeting(bound net.TCPAddr) string {
	reachable := bound
	if bound.IP.IsUnspecified() {
		reachable.IP = net.IPv4(127, 0, 0, 1)
	}
	return fmt.Sprintf("twometric is listening on http://%s\nTry:\n\n  curl http://%s/v1/solve -d '%s'\n\n",
		&bound, &reachable, `{"A": [[1, 0], [0, 1], [1, 1]], "b": [2, -1, 1], "lower": 0}`)
}
