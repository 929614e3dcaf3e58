package harness

import (
	"bytes"
	"math/rand/v2"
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

// A Process runs in the background until it is stopped, or the test ends.
type Process struct {
	cmd    *exec.Cmd
	exited chan struct{}

	mu     sync.Mutex
	output bytes.Buffer
}

// Start runs a command in the background. Its output is shown if the test fails.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{cmd: cmd, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = p, p
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // Stop gives the status
		close(p.exited)
	}()
	t.Cleanup(func() {
		alive := p.Running()
		engines := p.Children()
		p.Kill()
		// The engine must be gone before its folder is removed.
		for _, pid := range engines {
			Eventually(t, "the engine has stopped", func() bool { return !Alive(pid) })
		}
		if log := p.Log(); t.Failed() && alive {
			t.Logf("%s said:\n%s", strings.Join(cmd.Args, " "), log[max(len(log)-4000, 0):])
		}
	})
	return p
}

func (p *Process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.Write(text)
}

// Log returns all that the process has printed.
func (p *Process) Log() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.output.String()
}

// PID returns the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Running reports whether the process has yet to exit.
func (p *Process) Running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// Kill sends SIGKILL, and waits.
func (p *Process) Kill() { p.signal(syscall.SIGKILL) }

// Stop sends SIGTERM, and returns the exit status.
func (p *Process) Stop() int { return p.signal(syscall.SIGTERM) }

func (p *Process) signal(s os.Signal) int {
	_ = p.cmd.Process.Signal(s) // it may have exited already
	return p.Wait()
}

// Wait returns the exit status, once there is one.
func (p *Process) Wait() int {
	<-p.exited
	return p.cmd.ProcessState.ExitCode()
}

// Children returns the ids of the processes that this one started, such as the embedded ClickHouse.
func (p *Process) Children() (pids []int) {
	if !p.Running() {
		return nil
	}
	lists, _ := filepath.Glob("/proc/" + strconv.Itoa(p.PID()) + "/task/*/children") // the pattern is well formed
	for _, list := range lists {
		text, _ := os.ReadFile(list) // a thread can end meanwhile
		for field := range strings.FieldsSeq(string(text)) {
			if pid, err := strconv.Atoi(field); err == nil {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}

// Alive reports whether a process is running.
func Alive(pid int) bool {
	fields := stat(pid)
	return len(fields) > 0 && fields[0] != "Z"
}

// Usage returns the CPU time that a process has used, and the KiB it has resident.
func Usage(pid int) (cpu time.Duration, residentKiB int) {
	fields := stat(pid)
	number := func(i int) (n int) {
		if i < len(fields) {
			n, _ = strconv.Atoi(fields[i]) // the kernel writes numbers here
		}
		return n
	}
	return time.Duration(number(11)+number(12)) * 10 * time.Millisecond, number(21) * os.Getpagesize() / 1024
}

// stat returns the fields of /proc/PID/stat after the name: state, parent, and so on.
func stat(pid int) []string {
	data, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat") // empty once the process is gone
	return strings.Fields(string(data[bytes.LastIndexByte(data, ')')+1:]))
}

// FreeAddress returns a loopback address that nothing is listening on.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for {
		// Below the embedded engines' ports, and those of outgoing connections.
		if listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(10000+rand.IntN(10000))); err == nil {
			defer listener.Close()
			return listener.Addr().String()
		}
	}
}
