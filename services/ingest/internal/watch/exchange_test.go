package watch

import (
	"archive/zip"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"tollgate.example/tollgate/pkg/carrier"
)

// bafCall returns one call as its two records: the end user's, and the carrier's.
func bafCall(n int) string {
	fields := fmt.Sprintf("036c0000001c036c0000002c40305c00000c0000000c0c0c0c000c304c5550101c0c00212c555%04dc1000100c000001305c", n)
	records, _ := hex.DecodeString("003c0000aa00001c005c" + fields + "00530000aa00625c110c" + fields + "09011c40305c1000000c000001405c010c30010c0c1c3c")
	return string(records)
}

func TestGrowingBAFIsReadOnce(t *testing.T) {
	w := newWorld(t, t.TempDir())
	defer func() { w.follower.Close() }()
	w.folder = &carrier.Folder{Sources: []carrier.Source{{Match: "*", Switch: "TOWNWVAADS0"}}}
	var file strings.Builder
	for n := range 60 {
		file.WriteString(bafCall(n))
	}
	size, written := len(bafCall(0)), 0
	writeTo := func(end int) {
		w.add("a.ama", file.String()[written:end])
		written = end
	}
	want := func(calls, unreadable, gotUnreadable int) {
		t.Helper()
		got := slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(w.readings))...)))
		if len(got) != calls || len(slices.Compact(got)) != calls || gotUnreadable != unreadable {
			t.Fatalf("read %d records, want %d; %d files are unreadable", len(got), calls, gotUnreadable)
		}
	}
	writeTo(2 * size)
	want(2, 0, w.rest(2))
	// The switch stalls inside a record, and then goes on while the reader crashes.
	writeTo(3*size + 20)
	want(3, 1, w.rest(2))
	writeTo(30*size + 60)
	w.crash()
	writeTo(50*size + 7)
	w.scan()
	writeTo(file.Len())
	want(60, 0, w.rest(2))

	packer, _ := zstd.NewWriter(nil)
	w.add("a.ama.1.zst", string(packer.EncodeAll([]byte(file.String()), nil)))
	w.must(os.Remove(w.path("a.ama")))
	want(60, 0, w.rest(2))
}

func TestArchiveIsReadOnceItIsWhole(t *testing.T) {
	var archive strings.Builder
	files := zip.NewWriter(&archive)
	for i := range 2 {
		file, _ := files.Create(fmt.Sprint(i, ".csv")) // memory does not fail
		_, _ = io.WriteString(file, header+calls(5*i, 5*i+5))
	}
	w := newWorld(t, t.TempDir())
	defer func() { w.follower.Close() }()
	w.must(files.Close())
	w.add("a.zip", archive.String()[:200])
	if w.rest(2) != 1 {
		t.Error("half an archive is not reported")
	}
	w.add("a.zip", archive.String()[200:])
	w.rest(2)
	w.add("again.zip", archive.String())
	if w.rest(2) != 0 {
		t.Error("the archive is unreadable")
	}
	w.want(10)
}
