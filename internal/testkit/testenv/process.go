package testenv

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience bounds every wait. It is long because it only matters on a machine under heavy load.
const patience = 2 * time.Minute

// Process is a program that runs beside a test.
type Process struct {
	cmd    *exec.Cmd
	fatal  syscall.Signal
	output syncBuffer
	exited chan struct{}
	err    error // set before exited is closed
}

// Start runs cmd until it exits, is killed or the test ends. It collects the streams that cmd does
// not redirect, and logs their end if the test fails.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p, err := start(cmd, syscall.SIGKILL)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("output of %s:\n%s", p.name(), p.tail())
		}
	})
	return p
}

func start(cmd *exec.Cmd, fatal syscall.Signal) (*Process, error) {
	p := &Process{cmd: cmd, fatal: fatal, exited: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = &p.output
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &p.output
	}
	cmd.WaitDelay = 5 * time.Second
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	cancel, err := atExit(`kill -"$1" "$2"`, strconv.Itoa(int(fatal)), strconv.Itoa(cmd.Process.Pid))
	if err != nil {
		return nil, errors.Join(err, cmd.Process.Kill(), cmd.Wait())
	}
	go func() {
		p.err = cmd.Wait()
		cancel()
		close(p.exited)
	}()
	return p, nil
}

// atExit has a shell run script when this process ends, however it ends: the shell waits for a pipe
// that only this process holds open.
func atExit(script string, args ...string) (cancel func(), err error) {
	shell := exec.Command("sh", append([]string{"-c", "read -r _; " + script, "sh"}, args...)...)
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // out of reach of the terminal's Ctrl-C
	if _, err := shell.StdinPipe(); err != nil {
		return nil, err
	}
	if err := shell.Start(); err != nil {
		return nil, err
	}
	return func() {
		_ = shell.Process.Kill()
		_ = shell.Wait()
	}, nil
}

// Pid returns the process ID.
func (p *Process) Pid() int { return p.cmd.Process.Pid }

// Output returns what the process has printed so far.
func (p *Process) Output() string { return p.output.String() }

// Kill ends the process as kill -9 does, and waits until it is gone.
func (p *Process) Kill() {
	_ = p.cmd.Process.Signal(p.fatal) // it may have exited already
	<-p.exited
}

// Pause freezes the process until Resume, as a stalled machine would.
func (p *Process) Pause() { _ = p.cmd.Process.Signal(syscall.SIGSTOP) }

// Resume ends a Pause.
func (p *Process) Resume() { _ = p.cmd.Process.Signal(syscall.SIGCONT) }

// Stop asks the process to end with SIGTERM, and returns as Wait does.
func (p *Process) Stop() error {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // it may have exited already
	return p.Wait()
}

// Wait waits for the process to end, and returns an error unless it exited with status 0.
func (p *Process) Wait() error {
	select {
	case <-p.exited:
		return p.err
	case <-time.After(patience):
		return fmt.Errorf("%s still runs after %s", p.name(), patience)
	}
}

// Await polls until ready returns nil. The test fails if the process exits first.
func (p *Process) Await(t testing.TB, ready func() error) {
	t.Helper()
	if err := p.await(ready); err != nil {
		t.Fatal(err)
	}
}

func (p *Process) await(ready func() error) error {
	deadline := time.After(patience)
	for {
		err := ready()
		if err == nil {
			return nil
		}
		select {
		case <-p.exited:
			return fmt.Errorf("%s ended (%s) before it was ready: %w\n%s", p.name(), p.cmd.ProcessState, err, p.tail())
		case <-deadline:
			return fmt.Errorf("%s is not ready after %s: %w\n%s", p.name(), patience, err, p.tail())
		case <-time.After(40 * time.Millisecond):
		}
	}
}

// Listening returns a condition for Await: that addr accepts TCP connections.
func Listening(addr string) func() error {
	return func() error {
		conn, err := net.DialTimeout("tcp", addr, time.Second)
		if err != nil {
			return err
		}
		return conn.Close()
	}
}

// Environ returns the environment without the settings of Ambit, SpiceDB, zed and OpenTelemetry,
// so that a developer's own cannot steer a test, followed by extra.
func Environ(extra ...string) []string {
	var env []string
	for _, entry := range os.Environ() {
		switch prefix, _, _ := strings.Cut(entry, "_"); prefix {
		case "AMBIT", "SPICEDB", "ZED", "OTEL":
		default:
			env = append(env, entry)
		}
	}
	return append(env, extra...)
}

func (p *Process) name() string { return filepath.Base(p.cmd.Path) }

func (p *Process) tail() string {
	out := p.Output()
	return out[max(0, len(out)-8<<10):]
}

type syncBuffer struct {
	mu  sync.Mutex
	buf bytes.Buffer
}

func (b *syncBuffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.Write(data)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.String()
}
