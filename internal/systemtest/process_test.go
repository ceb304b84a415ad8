//go:build linux

package systemtest

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// tiedCommand returns a command that the kernel kills when this process ends.
func tiedCommand(path string, args ...string) *exec.Cmd {
	cmd := exec.Command(path, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

// process is a server that can be killed, and started again at the same address.
type process struct {
	t       *testing.T
	name    string
	command []string
	env     []string
	url     string // Of its HTTP listener.
	probe   string // The path that answers 200 when it is ready.

	log    *os.File
	cmd    *exec.Cmd
	exited chan struct{}
}

// launch starts p for the first time. The test's end kills it.
func (p *process) launch() *process {
	var err error
	p.log, err = os.Create(filepath.Join(p.t.ArtifactDir(), p.name+".log"))
	check(p.t, err)
	p.t.Cleanup(func() { p.log.Close() })
	p.start()
	p.t.Cleanup(func() {
		p.kill()
		if p.t.Failed() {
			p.t.Logf("the log of %s ends:\n%s", p.name, p.logTail())
		}
	})
	return p
}

func launchServer(t *testing.T, name string, flags ...string) *process {
	binary, err := buildServer()
	check(t, err)
	address := freeAddress(t)
	command := append([]string{binary, "-listen", address}, flags...)
	// A home of its own keeps the user's data folder and settings out of reach.
	env := []string{"HOME=" + t.TempDir()}
	return (&process{t: t, name: name, command: command, env: env, url: "http://" + address, probe: "/readyz"}).launch()
}

func (p *process) start() {
	cmd, exited := tiedCommand(p.command[0], p.command[1:]...), make(chan struct{})
	cmd.Env, cmd.Stdout, cmd.Stderr = p.env, p.log, p.log
	check(p.t, cmd.Start())
	p.cmd, p.exited = cmd, exited
	go func() {
		defer close(exited)
		_ = cmd.Wait() // ProcessState has the outcome.
	}()
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func awaitReady(processes ...*process) {
	for _, p := range processes {
		check(p.t, eventually(p.t.Context(), func() error {
			if p.hasExited() {
				p.t.Fatalf("%s ended by itself: %v", p.name, p.cmd.ProcessState)
			}
			_, err := newClient(p).once(p.t.Context(), call{method: http.MethodGet, path: p.probe}).expect(http.StatusOK)
			return err
		}))
	}
}

// kill is kill -9.
func (p *process) kill() {
	_ = p.cmd.Process.Kill() // It may be gone already.
	<-p.exited
}

// stop asks for an orderly end.
func (p *process) stop() {
	check(p.t, p.cmd.Process.Signal(syscall.SIGTERM))
	select {
	case <-p.exited:
	case <-time.After(patience):
		p.t.Fatalf("%s ignored SIGTERM", p.name)
	}
	if !p.cmd.ProcessState.Success() {
		p.t.Fatalf("%s stopped with %v", p.name, p.cmd.ProcessState)
	}
}

func (p *process) logTail() string {
	text, err := os.ReadFile(p.log.Name())
	if err != nil {
		return err.Error()
	}
	lines := slices.Collect(strings.Lines(string(text)))
	return strings.Join(lines[max(0, len(lines)-15):], "")
}

func (p *process) residentBytes() (int, error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	var size, resident int
	_, err = fmt.Sscan(string(text), &size, &resident)
	return resident * os.Getpagesize(), err
}

var takenAddresses sync.Map

// freeAddress picks a port below those that the kernel hands out, so that no
// connection takes it while its server is dead.
func freeAddress(t *testing.T) string {
	for range 100 {
		address := fmt.Sprintf("127.0.0.1:%d", 20000+rand.IntN(10000))
		if _, taken := takenAddresses.LoadOrStore(address, true); taken {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil {
			check(t, listener.Close())
			return address
		}
	}
	t.Fatal("found no free port")
	return ""
}
