package api

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"
)

// Python's urllib is such a client. The body is beyond what the kernel buffers.
func TestARefusalReachesAClientThatSendsAllFirst(t *testing.T) {
	s := start(t, hooks{configure: func(c *Config) { c.Limits.BodyBytes = 40 << 20 }})
	for _, c := range []struct {
		name, path string
		size, want int
		chunked    bool
	}{
		{"before the body", "/v1/jobs?priority=urgent", 32 << 20, 400, false},
		{"of unknown length", "/v1/jobs?priority=urgent", 32 << 20, 400, true},
		{"within the body", "/v1/solve", 32 << 20, 400, false},
		{"too long", "/v1/solve", 48 << 20, 413, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			conn, err := net.Dial("tcp", s.Listener.Addr().String())
			must(t, err)
			defer conn.Close()
			r := s.request("POST "+c.path, "{"+strings.Repeat("?", c.size))
			if c.chunked {
				r.ContentLength = -1
			}
			must(t, r.Write(conn))
			answer, err := http.ReadResponse(bufio.NewReader(conn), r)
			must(t, err)
			defer answer.Body.Close()
			if answer.StatusCode != c.want {
				t.Errorf("status %d, want %d", answer.StatusCode, c.want)
			}
		})
	}
}

func TestARefusalIsWholeBeforeTheBodyEnds(t *testing.T) {
	s := start(t, hooks{configure: func(c *Config) { c.StallTimeout = 100 * time.Millisecond }})
	conn, err := net.Dial("tcp", s.Listener.Addr().String())
	must(t, err)
	defer conn.Close()
	fmt.Fprint(conn, "POST /v1/jobs?priority=urgent HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n")
	wire := bufio.NewReader(conn)
	answer, err := http.ReadResponse(wire, nil)
	must(t, err)
	defer answer.Body.Close()
	if answer.ContentLength <= 0 || !answer.Close {
		t.Errorf("a client cannot tell that it may stop sending: %v", answer.Header)
	}
	// This ends only if the server gives up on a body that never comes.
	_, err = io.Copy(io.Discard, wire)
	must(t, err)
}
