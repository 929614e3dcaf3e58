package convert

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

func TestScratchFilesGiveTheSameCalls(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	var starts, ends strings.Builder
	for i := range 300 {
		fmt.Fprintf(&starts, "INVITE|f|t|%d|200|OK|%d|100|200\n", i, 1709650800+i)
		fmt.Fprintf(&ends, "BYE|t|f|%d|200|OK|%d\n", i+1, 1709650861+i)
	}
	// One key has more halves than fit in memory.
	input := ends.String() + starts.String() + strings.Repeat("INVITE|f|t|7|200|OK|1709650810|200|100\n", 40)
	printed := func(most int) []string {
		var out strings.Builder
		p := &printer{out: cdr.NewWriter(&out), notes: &out, halves: spool{most: most}}
		defer p.halves.close()
		if err := p.file(t.Context(), "-", formats.Options{Switch: "S"}, strings.NewReader(input)); err != nil {
			t.Fatal(err)
		}
		if left, _ := os.ReadDir(scratch); len(p.halves.held) > most || len(left) > 0 {
			t.Errorf("%d halves are in memory, and %d files can be seen", len(p.halves.held), len(left))
		}
		var notes strings.Builder
		p.notes = &notes
		if err := p.halves.pair(t.Context(), p.outcome); err != nil || p.out.Flush() != nil {
			t.Fatal(err)
		}
		if p.records != 299 || p.rejected != 2 || p.talk != 299*60_000 {
			t.Errorf("holding %d: %d records, %d rejected, %d ms", most, p.records, p.rejected, int64(p.talk))
		}
		return slices.Collect(strings.Lines(out.String() + notes.String()))
	}
	if !slices.Equal(printed(1000), printed(30)) {
		t.Error("the records or their order differ once they go through scratch files")
	}
}
