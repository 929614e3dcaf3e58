//go:build bench

package bench

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

// simulated returns a file with a month of calls, none of them flawed.
func simulated(b *testing.B, config string, calls int) string {
	file := filepath.Join(b.TempDir(), "calls.csv")
	harness.Run(b, 0, "simulate", "--config", config, "--period", period, "--calls", strconv.Itoa(calls), "--flaws", "0", "--out", file)
	return file
}

// eachLine gives the lines of a file, from its header on.
func eachLine(b *testing.B, file string, each func(line string)) {
	in := must(os.Open(file))
	defer in.Close()
	lines := bufio.NewScanner(in)
	for lines.Scan() {
		each(lines.Text())
	}
	if err := lines.Err(); err != nil {
		b.Fatal(err)
	}
}

// written returns the path of a new file with what fill writes.
func written(b *testing.B, name string, fill func(io.Writer)) string {
	file := must(os.Create(filepath.Join(b.TempDir(), name)))
	defer file.Close()
	out := bufio.NewWriter(file)
	fill(out)
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}

// rewritten returns a copy of a simulated file, with the cells of each call changed.
func rewritten(b *testing.B, file string, change func(cells []string)) string {
	return written(b, "calls.csv", func(w io.Writer) {
		eachLine(b, file, func(line string) {
			cells := strings.Split(line, ",")
			if !isHeader(line) {
				change(cells)
			}
			fmt.Fprintln(w, strings.Join(cells, ","))
		})
	})
}

func isHeader(line string) bool { return strings.HasPrefix(line, "switch,") }

// extend adds rows to a sheet of a carrier folder.
func extend(b *testing.B, config, sheet string, rows int, row func(i int) string) {
	text := new(strings.Builder)
	text.WriteString(harness.Read(b, config, sheet))
	for i := range rows {
		fmt.Fprintln(text, row(i))
	}
	harness.Write(b, config, sheet, text.String())
}
