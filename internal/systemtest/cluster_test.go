//go:build linux

package systemtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// natsConfigVariable names a configuration file, and makes the test binary a NATS server.
const natsConfigVariable = "SYSTEMTEST_NATS_CONFIG"

func serveNATS(config string) error {
	options, err := server.ProcessConfigFile(config)
	if err != nil {
		return err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
	return nil
}

const natsConfig = `
server_name: %q
listen: %q
http: %q
jetstream { store_dir: %q, sync_interval: always }
cluster { name: test, listen: %q, routes: %s }
`

// cluster is three NATS servers, two API nodes and three workers of one slot each.
type cluster struct {
	t                   *testing.T
	nats, apis, workers []*process
	js                  jetstream.JetStream
}

func launchCluster(t *testing.T, flags ...string) *cluster {
	return launchClusterOn(t, []string{t.TempDir(), t.TempDir(), t.TempDir()}, flags...)
}

// launchClusterOn gives each NATS server one of the folders.
func launchClusterOn(t *testing.T, stores []string, flags ...string) *cluster {
	c := &cluster{t: t}
	urls := c.launchNATS(stores)
	launch := func(role string, count int) (nodes []*process) {
		for i := range count {
			own := []string{"-role", role, "-nats-url", urls, "-nats-replicas", "3", "-workers", "1"}
			nodes = append(nodes, launchServer(t, fmt.Sprint(role, i), append(own, flags...)...))
		}
		return nodes
	}
	// All at once, as an orchestrator would, so they race to create the streams.
	c.apis, c.workers = launch("api", 2), launch("worker", 3)
	awaitReady(c.processes()...)

	conn, err := nats.Connect(urls, nats.MaxReconnects(-1))
	check(t, err)
	t.Cleanup(conn.Close)
	c.js, err = jetstream.New(conn)
	check(t, err)
	return c
}

func (c *cluster) processes() []*process { return slices.Concat(c.nats, c.apis, c.workers) }

func (c *cluster) launchNATS(stores []string) (urls string) {
	self, err := os.Executable()
	check(c.t, err)
	var clients, routes []string
	for range stores {
		clients, routes = append(clients, "nats://"+freeAddress(c.t)), append(routes, "nats://"+freeAddress(c.t))
	}
	for i := range clients {
		name, monitor, dir := fmt.Sprint("nats", i), freeAddress(c.t), stores[i]
		config := filepath.Join(dir, "nats.conf")
		text := fmt.Appendf(nil, natsConfig, name, strings.TrimPrefix(clients[i], "nats://"), monitor, dir,
			strings.TrimPrefix(routes[i], "nats://"), encode(routes))
		check(c.t, os.WriteFile(config, text, 0o600))
		p := &process{
			t: c.t, name: name, command: []string{self}, env: []string{natsConfigVariable + "=" + config},
			url: "http://" + monitor, probe: "/healthz", // It also asks that every replica has caught up.
		}
		c.nats = append(c.nats, p.launch())
	}
	awaitReady(c.nats...)
	return strings.Join(clients, ",")
}

// group describes the servers that replicate a stream or a consumer.
type group func(context.Context) (*jetstream.ClusterInfo, error)

func (c *cluster) stream(name string) group {
	return func(ctx context.Context) (*jetstream.ClusterInfo, error) {
		stream, err := c.js.Stream(ctx, name)
		if err != nil {
			return nil, err
		}
		return stream.CachedInfo().Cluster, nil
	}
}

func (c *cluster) consumer(stream, name string) group {
	return func(ctx context.Context) (*jetstream.ClusterInfo, error) {
		consumer, err := c.js.Consumer(ctx, stream, name)
		if err != nil {
			return nil, err
		}
		return consumer.CachedInfo().Cluster, nil
	}
}

// leader waits until a living server leads g, and returns its place in c.nats.
func (c *cluster) leader(g group) (place int) {
	check(c.t, eventually(c.t.Context(), func() error {
		ctx, cancel := context.WithTimeout(c.t.Context(), time.Second)
		defer cancel()
		info, err := g(ctx)
		if err != nil {
			return err
		}
		place = slices.IndexFunc(c.nats, func(p *process) bool { return info != nil && p.name == info.Leader && !p.hasExited() })
		if place < 0 {
			return errors.New("no living server leads")
		}
		return nil
	}))
	return place
}
