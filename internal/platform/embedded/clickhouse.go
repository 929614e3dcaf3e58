package embedded

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"errors"
	"fmt"
	"html"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"text/template"
	"time"
)

//go:embed config.xml users.xml
var settingsFiles embed.FS

var settings = template.Must(template.New("").Funcs(template.FuncMap{
	"xml": html.EscapeString,
	"sha256": func(password string) string {
		sum := sha256.Sum256([]byte(password))
		return hex.EncodeToString(sum[:])
	},
}).ParseFS(settingsFiles, "*.xml"))

// A clickHouse is the engine in a child process, which is started again if it dies.
type clickHouse struct {
	library string
	// These are read by the settings files too. Scratch is the folder to remove at the end, if any.
	Dir, Scratch string
	Endpoints    Endpoints

	stop func()
}

// A child is one run of the engine.
type child struct {
	process *os.Process
	// lifeline is the pipe whose closing tells the child that its parent is gone.
	lifeline *os.File
	exited   chan struct{}
	// ending says how it ended, once exited is closed.
	ending error
}

func (c *child) kill() {
	_ = c.process.Kill() // it may have exited already
	<-c.exited
	_ = c.lifeline.Close()
}

func (e *clickHouse) start(ctx context.Context, log *slog.Logger) error {
	if err := os.MkdirAll(e.Dir, 0o700); err != nil {
		return err
	}
	for _, t := range []string{"config.xml", "users.xml"} {
		var text strings.Builder
		if err := settings.ExecuteTemplate(&text, t, e); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(e.Dir, t), []byte(text.String()), 0o600); err != nil {
			return err
		}
	}
	running, err := e.launch(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan struct{})
	e.stop = func() {
		cancel()
		<-stopped
	}
	go func() {
		defer close(stopped)
		e.supervise(ctx, running, log)
	}()
	return nil
}

func (e *clickHouse) supervise(ctx context.Context, running *child, log *slog.Logger) {
	for ctx.Err() == nil {
		if running != nil {
			select {
			case <-running.exited:
				log.Error("the embedded ClickHouse stopped; starting it again", "error", running.ending)
			case <-ctx.Done():
			}
			running.kill()
		}
		var err error
		if running, err = e.launch(ctx); err != nil && ctx.Err() == nil {
			log.Error("cannot start the embedded ClickHouse", "error", err)
			select {
			case <-time.After(time.Second):
			case <-ctx.Done():
			}
		}
	}
	if running != nil {
		running.kill()
	}
}

// launch starts the engine, and waits until it listens.
func (e *clickHouse) launch(ctx context.Context) (*child, error) {
	self, err := os.Executable()
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	output, err := os.Create(e.logFile())
	if err != nil {
		return nil, err
	}
	defer output.Close()
	childEnd, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childEnd.Close()

	cmd := &exec.Cmd{
		Path: self,
		Args: []string{
			childName, e.library, e.Scratch,
			"--path=" + filepath.Join(e.Dir, "data"), "--config-file=" + filepath.Join(e.Dir, "config.xml"),
			"--listen_host=" + loopback,
			"--tcp_port=" + strconv.Itoa(e.Endpoints.ClickHousePort), "--http_port=" + strconv.Itoa(e.Endpoints.ClickHouseHTTPPort),
			// The engine lives as long as its query does. This one needs no grant, and takes no CPU.
			// Only the command line can lift its user's limit on time.
			"--max_execution_time=0", "--interactive_delay=10000000",
			"--query=SYSTEM START LISTEN HTTP; SYSTEM START LISTEN TCP; " +
				"SELECT sum(sleepEachRow(3)) FROM numbers(1000000000000) SETTINGS max_block_size = 1",
		},
		Dir:        e.Dir,
		Stdout:     output,
		Stderr:     output,
		ExtraFiles: []*os.File{childEnd},
		// Its own process group keeps a Ctrl-C from stopping it before the services have finished.
		SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, lifeline.Close())
	}
	c := &child{process: cmd.Process, lifeline: lifeline, exited: make(chan struct{})}
	go func() {
		c.ending = cmd.Wait()
		close(c.exited)
	}()
	for {
		if conn, err := net.DialTimeout("tcp", e.Endpoints.ClickHouse(), time.Second); err == nil {
			_ = conn.Close()
			return c, nil
		}
		select {
		case <-time.After(10 * time.Millisecond):
		case <-c.exited:
			c.kill()
			return nil, fmt.Errorf("the embedded ClickHouse did not start (%w): %s", c.ending, e.lastWords())
		case <-ctx.Done():
			c.kill()
			return nil, ctx.Err()
		}
	}
}

func (e *clickHouse) logFile() string { return filepath.Join(e.Dir, "engine.log") }

func (e *clickHouse) lastWords() string {
	text, _ := os.ReadFile(e.logFile()) // nothing to show, if it is gone
	return strings.TrimSpace(string(text[max(len(text)-1000, 0):]))
}

// BackupDir is the one place where the ClickHouse of a data folder may read and write backups.
func BackupDir(data string) (string, error) {
	dir, err := filepath.Abs(filepath.Join(data, "clickhouse", "backups"))
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	return dir, err
}
