// Package progress shows how a long run is going, on a terminal and nowhere else.
package progress

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

func newBar(w io.Writer, what string, total int64, options ...progressbar.Option) *progressbar.ProgressBar {
	file, ok := w.(*os.File)
	return progressbar.NewOptions64(total, append(options,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetVisibility(ok && term.IsTerminal(int(file.Fd()))),
		progressbar.OptionSetDescription(what),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)...)
}

// Bytes returns a bar that counts what is written to it, up to total; -1 is a size not known.
func Bytes(w io.Writer, what string, total int64) *progressbar.ProgressBar {
	return newBar(w, what, total, progressbar.OptionShowBytes(true))
}

// Count returns a bar for total things.
func Count(w io.Writer, what string, total int64) *progressbar.ProgressBar {
	return newBar(w, what, total)
}

// Spin shows that something of unknown length is under way, until stop is called.
func Spin(w io.Writer, what string) (stop func()) {
	bar := newBar(w, what, -1, progressbar.OptionSpinnerType(14), progressbar.OptionSetRenderBlankState(true))
	return func() { _ = bar.Close() } // a terminal that cannot be written to is no reason to fail
}
