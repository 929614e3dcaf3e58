//go:build bench

package bench

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"tollgate.example/tollgate/tests/harness"
)

const (
	period = "2024-03"
	// pipeline is the services that a call passes through.
	pipeline = "ingest,classifier,rater,aggregator"
)

var sizes = flag.String("calls", "1000000,10000000", "the numbers of calls to run")

func carrier() string { return filepath.Join(harness.Root(), "examples", "demo") }

// eachSize runs a benchmark on a simulated month of each size.
func eachSize(b *testing.B, run func(b *testing.B, file string, calls int)) {
	for size := range strings.SplitSeq(*sizes, ",") {
		calls, err := strconv.Atoi(size)
		if err != nil {
			b.Fatal(err)
		}
		file := filepath.Join(harness.Root(), ".cache", "bench-"+size+".csv")
		if _, err := os.Stat(file); err != nil {
			harness.Run(b, 0, "simulate", "--config", carrier(), "--period", period, "--calls", size, "--out", file)
		}
		b.Run(size, func(b *testing.B) { run(b, file, calls) })
	}
}

// A meter follows some processes and their children, from when it starts.
type meter struct {
	start time.Time
	stop  atomic.Bool
	done  chan struct{}

	first, last map[int]time.Duration
	peakKB      int
}

// watch samples every 20 ms. Memory is the most that the processes had resident at one time.
func watch(processes ...*harness.Process) *meter {
	m := &meter{start: time.Now(), done: make(chan struct{}), first: map[int]time.Duration{}, last: map[int]time.Duration{}}
	sample := func() {
		total := 0
		for _, p := range processes {
			for _, pid := range append(p.Children(), p.PID()) {
				cpu, kb := harness.Usage(pid)
				total, m.last[pid] = total+kb, max(cpu, m.last[pid])
			}
		}
		m.peakKB = max(m.peakKB, total)
	}
	sample()
	for pid, cpu := range m.last {
		m.first[pid] = cpu
	}
	go func() {
		defer close(m.done)
		for ; !m.stop.Load(); time.Sleep(20 * time.Millisecond) {
			sample()
		}
	}()
	return m
}

// end stops the sampling, and returns the time and the CPU time since the start.
func (m *meter) end() (took, cpu time.Duration) {
	took = time.Since(m.start)
	m.stop.Store(true)
	<-m.done
	for pid, used := range m.last {
		cpu += used - m.first[pid]
	}
	return took, cpu
}

func (m *meter) peakMB() float64 { return float64(m.peakKB) / 1000 * 1.024 }

func (m *meter) report(b *testing.B, calls int) time.Duration {
	took, cpu := m.end()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took.Seconds(), "s")
	b.ReportMetric(float64(calls)/took.Seconds(), "calls/s")
	b.ReportMetric(cpu.Seconds(), "CPU-s")
	b.ReportMetric(m.peakMB(), "peak-MB")
	return took
}

// measure runs a command to its end, with the engines it uses measured beside it.
func measure(b *testing.B, calls int, cmd *exec.Cmd, beside ...*harness.Process) time.Duration {
	p := harness.Start(b, cmd)
	m := watch(append(beside, p)...)
	// The simulated month has a few bad records, for which the status is 3.
	if status := p.Wait(); status != 0 && status != 3 {
		b.Fatalf("exit status %d\n%s", status, p.Log())
	}
	return m.report(b, calls)
}

func bytesIn(b *testing.B, dir string) (size int64) {
	err := filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var info fs.FileInfo
			if info, err = entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return err
	})
	if err != nil {
		b.Fatal(err)
	}
	return size
}

// post sends a file to the servers in turn, in bodies of about 8 MB, one at a time to each.
func post(b *testing.B, file string, servers ...*harness.Server) {
	in, err := os.Open(file)
	if err != nil {
		b.Fatal(err)
	}
	defer in.Close()
	lines := bufio.NewReader(in)
	header, _ := lines.ReadBytes('\n')
	bodies := make(chan []byte)
	var senders errgroup.Group
	for _, s := range servers {
		senders.Go(func() (err error) {
			for body := range bodies {
				if err == nil {
					err = send(s.URL, body)
				}
			}
			return err
		})
	}
	for err == nil {
		body := bytes.NewBuffer(append(make([]byte, 0, 8<<20+1024), header...))
		_, err = io.CopyN(body, lines, 8<<20)
		rest, _ := lines.ReadBytes('\n')
		bodies <- append(body.Bytes(), rest...)
	}
	close(bodies)
	if err := senders.Wait(); err != nil {
		b.Fatal(err)
	}
}

func send(url string, body []byte) error {
	for {
		response, err := http.Post(url+"/v1/cdrs", "text/csv", bytes.NewReader(body))
		if err != nil {
			return err
		}
		_, _ = io.Copy(io.Discard, response.Body)
		switch _ = response.Body.Close(); response.StatusCode {
		case http.StatusOK:
			return nil
		case http.StatusServiceUnavailable:
			time.Sleep(200 * time.Millisecond)
		default:
			return fmt.Errorf("posting calls: %s", response.Status)
		}
	}
}
