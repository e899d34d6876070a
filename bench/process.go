package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// process is a server that the benchmark started.
type process struct {
	cmd    *exec.Cmd
	log    string
	exited chan struct{}
}

// command returns a confined command.
func command(ctx context.Context, env []string, program string, args ...string) *exec.Cmd {
	return confine(exec.CommandContext(ctx, program, args...), env)
}

// confine gives a command only these variables, so that a developer's own settings cannot steer it,
// and has the end of its context stop it gently.
func confine(cmd *exec.Cmd, env []string) *exec.Cmd {
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH")}, env...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 30 * time.Second
	return cmd
}

func finish(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, tail(output))
	}
	return nil
}

func tail(output []byte) []byte { return output[max(0, len(output)-2000):] }

// launch starts a server, and returns once ready succeeds.
func (l *lab) launch(cmd *exec.Cmd, ready func() error) (*process, error) {
	p := &process{cmd: cmd, log: l.path(filepath.Base(cmd.Path) + ".log"), exited: make(chan struct{})}
	log, err := os.Create(p.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }() // The server has its own copy.
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // An early end shows as a failed request.
		close(p.exited)
	}()
	for deadline := time.After(patience); ; {
		if err = ready(); err == nil {
			return p, nil
		}
		select {
		case <-time.After(5 * time.Millisecond):
			continue
		case <-p.exited:
		case <-deadline:
			p.stop()
		}
		output, _ := os.ReadFile(p.log) // It only adds to the message.
		return nil, fmt.Errorf("%s did not become ready: %w\n%s", filepath.Base(cmd.Path), err, tail(output))
	}
}

func (p *process) stop() {
	_ = p.cmd.Process.Signal(os.Interrupt) // It may have ended already.
	select {
	case <-p.exited:
	case <-time.After(p.cmd.WaitDelay):
		_ = p.cmd.Process.Kill()
		<-p.exited
	}
}

// server is the processes behind an endpoint.
type server struct {
	endpoint
	processes []*process
}

func (s *server) stop() {
	for _, p := range slices.Backward(s.processes) {
		p.stop()
	}
}

func (s *server) pids() (pids []int) {
	for _, p := range s.processes {
		pids = append(pids, p.cmd.Process.Pid)
	}
	return pids
}

// answers is a condition for launch: that a request succeeds.
func (e endpoint) answers(r request) func() error {
	return func() error {
		return withClient(e, func(c *client) error {
			_, err := c.send(r)
			return err
		})
	}
}

// freeAddr returns a loopback address below the range that outgoing connections take theirs from.
func (l *lab) freeAddr() string {
	for range 1000 {
		l.port = (l.port + 1) % 4000
		if listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(15000+l.port)); err == nil && listener.Close() == nil {
			break
		}
	}
	return "127.0.0.1:" + strconv.Itoa(15000+l.port)
}

// cpuTime sums what processes have used, in user and kernel mode.
func cpuTime(pids []int) (total time.Duration, err error) {
	const tick = 10 * time.Millisecond
	for _, pid := range pids {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		if err != nil {
			return 0, err
		}
		afterName := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		for _, field := range afterName[11:13] {
			ticks, err := strconv.Atoi(field)
			if err != nil {
				return 0, err
			}
			total += time.Duration(ticks) * tick
		}
	}
	return total, nil
}

// peakMemory sums the most bytes that each process has had resident.
func peakMemory(pid int) (int64, error) {
	return procSize(fmt.Sprintf("/proc/%d/status", pid), "VmHWM")
}

func procSize(file, key string) (int64, error) {
	text, err := procValue(file, key)
	if err != nil {
		return 0, err
	}
	size, err := strconv.ParseInt(strings.TrimSuffix(text, " kB"), 10, 64)
	return size << 10, err
}

// procValue reads a line of the form "key: value".
func procValue(file, key string) (string, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value), nil
		}
	}
	return "", fmt.Errorf("%s has no %s", file, key)
}

// lockFolder keeps a second run out until the returned file is closed.
func lockFolder(path string) (*os.File, error) {
	folder, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != nil {
		return nil, errors.Join(fmt.Errorf("another run is using %s", path), folder.Close())
	}
	return folder, nil
}
