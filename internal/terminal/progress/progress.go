// Package progress shows how a long run is going, on a terminal and nowhere else.
package progress

import (
	"cmp"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A Bar never fails: a terminal that cannot be drawn on is no reason to stop a run.
type Bar struct{ bar *progressbar.ProgressBar }

func newBar(w io.Writer, what string, total int64, options ...progressbar.Option) Bar {
	file, ok := w.(*os.File)
	return Bar{progressbar.NewOptions64(cmp.Or(total, 1), append(options,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetVisibility(ok && term.IsTerminal(int(file.Fd()))),
		progressbar.OptionSetDescription(what),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)...)}
}

// Bytes returns a bar that counts what is written to it, up to total; -1 is a size not known.
func Bytes(w io.Writer, what string, total int64) Bar {
	return newBar(w, what, total, progressbar.OptionShowBytes(true))
}

// Count returns a bar for total things.
func Count(w io.Writer, what string, total int64) Bar { return newBar(w, what, total) }

// Spin shows that something of unknown length is under way, until stop is called.
func Spin(w io.Writer, what string) (stop func()) {
	return newBar(w, what, -1, progressbar.OptionSpinnerType(14), progressbar.OptionSetRenderBlankState(true)).Close
}

// Add moves the bar on.
func (b Bar) Add(n int) { _ = b.bar.Add(n) }

func (b Bar) Write(p []byte) (int, error) {
	b.Add(len(p))
	return len(p), nil
}

// Clear wipes the bar until it next moves, so that a line can be printed.
func (b Bar) Clear() { _ = b.bar.Clear() }

// Close wipes the bar for good.
func (b Bar) Close() { _ = b.bar.Close() }
