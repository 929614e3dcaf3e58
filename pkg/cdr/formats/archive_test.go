package formats_test

import (
	"archive/tar"
	"archive/zip"
	"encoding/base64"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/xuri/excelize/v2"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

const (
	shortHeader = "switch,call_id,seized_at,answered_at,released_at,called,ingress,egress"
	shortRecord = "S,1,2024-03-05T15:00:00Z,,2024-03-05T15:00:10Z,1,,"
	shortFile   = shortHeader + "\n" + shortRecord + "\n"
	shortBrief  = "03-05 15:00:00 10s unanswered to=1"
)

// bzipped is shortFile, as Go cannot write bzip2.
var bzipped = func() string {
	packed, _ := base64.StdEncoding.DecodeString("QlpoOTFBWSZTWV81hvoAADlbgAAQAAZ+EAwQruUckCAAdBoQ0h6mjQ0aNqCVMo9I009JoaAO1GczW7zhI7qjjmkKDh" +
		"SE5jVFLwiMKVEKoEDFewy7sSCsLmSh+sTRHMK7NNZZmeAxwk4YRhEacRKag/xdyRThQkF81hvo")
	return string(packed)
}()

// zipped takes names and contents by turns. Nothing here can fail, as it is written to memory.
func zipped(files ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		member, _ := w.Create(file[0])
		_, _ = io.WriteString(member, file[1])
	}
	_ = w.Close()
	return out.String()
}

func tarred(files ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		_ = w.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))})
		_, _ = io.WriteString(w, file[1])
	}
	_ = w.Close()
	return out.String()
}

func zstdPacked(text string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(text), nil))
}

func TestArchives(t *testing.T) {
	one, two := []string{shortBrief}, []string{shortBrief, bafBrief + " out=10 cic=0901"}
	baf := accessCall{}.bytes()
	tarGz := gzipped(tarred("a.csv", shortFile))
	flipped := zipped("a.csv", shortFile)
	at := strings.Index(flipped, "PK\x07\x08") + 4 // the checksum
	flipped = flipped[:at] + "\x00\x00\x00\x00" + flipped[at+4:]
	check(t, []example{
		{name: "bzip2", input: bzipped, want: one},
		{name: "zstd", input: zstdPacked(shortFile), want: one},
		{name: "zip", input: zipped("march/", "", "march/a.csv", shortFile, "__MACOSX/march/._a.csv", "x", ".DS_Store", "x", "b.baf", baf),
			want: two},
		{name: "tar of packed files", input: gzipped(tarred("./a.csv.bz2", bzipped, "../b.zip", zipped("b.baf", baf))), want: two},
		{name: "a reject", input: zipped("a/b.csv", shortFile+"S,2\n"), want: one, rejects: []string{"f/a/b.csv:3: has 2 columns"}},
		{name: "files that cannot be read", input: zipped("x.txt", "notes", "a.csv", shortFile, "y.txt", "notes"), want: one,
			stop: "f/x.txt: is not in a format of call records that Tollgate knows (the warnings name 1 more file", warning: "f/y.txt: is not in a format"},
		{name: "a header alone", input: zipped("a.csv", shortFile, "b.csv", shortHeader), want: one, warning: "f/b.csv: has only a header"},
		{name: "empty", input: zipped(), warning: "f: is empty"},
		{name: "zip, cut short", input: zipped("a.csv", shortFile)[:100], stop: "zip archive that is damaged or cut short"},
		{name: "zip, with a wrong checksum", input: flipped, want: one, stop: "f/a.csv: the zip data is damaged"},
		{name: "tar, cut short", input: tarred("a.csv", shortFile, "b.csv", shortFile)[:1600], want: one,
			stop: "tar data is damaged or cut short"},
		{name: "tar, cut between two files", input: tarred("a.csv", shortFile, "b.csv", shortFile)[:1024], want: one,
			stop: "tar data is damaged or cut short"},
		{name: "tars, joined", input: tarGz + gzipped(strings.Repeat("\x00", 8192)+tarred("b.baf", baf)), want: two},
		{name: "zips, joined", input: zipped("first.baf", baf) + zipped("first.csv", shortFile), want: one, stop: "joined end to end"},
		{name: "tar.gz, without its checksum", input: tarGz[:len(tarGz)-4], want: one, stop: "f: the gzip data is damaged"},
		{name: "bzip2, cut short", input: bzipped[:40], stop: "the bzip2 data is damaged"},
		{name: "zstd, cut short", input: zstdPacked(shortFile)[:40], stop: "the zstd data is damaged"},
		{name: "xz", input: "\xfd7zXZ\x00....", stop: "is packed with xz"},
		{name: "OpenDocument", input: zipped("mimetype", "x"), stop: "not an .xlsx workbook"},
	})
}

func TestArchivesAreBounded(t *testing.T) {
	part := shortFile + strings.Repeat(strings.Repeat(" ", 1<<16)+"\n", 80)
	for name, input := range map[string]string{
		"zstd":          zstdPacked(strings.Repeat(part, 2)),
		"files summed":  zipped("a", part, "b", part, "c", part),
		"layers summed": gzipped(tarred("a.zip", zipped("a", part), "b.zip", zipped("b", part))),
		"depth":         gzipped(gzipped(gzipped(zipped("a", gzipped(gzipped(shortFile)))))),
	} {
		if f := read(input); !errors.Is(f.err, formats.ErrLimit) {
			t.Errorf("%s: stopped with %v", name, f.err)
		}
	}
	opts := options()
	opts.MaxUnpacked = int64(len(shortFile)) + 10
	if f := readFrom(strings.NewReader(zipped("a", shortFile, "b", shortFile)), opts); !errors.Is(f.err, formats.ErrLimit) {
		t.Errorf("stopped with %v", f.err)
	}
}

func TestLargeZipGoesThroughAScratchFile(t *testing.T) {
	var out strings.Builder
	w := zip.NewWriter(&out)
	noise, _ := w.CreateHeader(&zip.FileHeader{Name: ".noise"})
	_, _ = io.CopyN(noise, rand.NewChaCha8([32]byte{}), 9<<20)
	calls, _ := w.Create("a.csv")
	_, _ = io.WriteString(calls, shortFile)
	_ = w.Close()
	check(t, []example{{name: "zip", input: out.String(), want: []string{shortBrief}}})
}

func TestEachFileOfAnArchiveHasItsOwnOptions(t *testing.T) {
	opts := formats.Options{Name: "f", Member: func(name string) formats.Options { return formats.Options{Switch: name} }}
	opts.Override(func(o *formats.Options) { o.Zone = func(string) *time.Location { return newYork } })
	f := readFrom(strings.NewReader(zipped("east", emi(nil), "west", accessCall{}.bytes())), opts)
	var got []string
	for _, r := range f.records {
		got = append(got, r.Switch+" "+r.SeizedAt.Time().Format("15:04"))
	}
	if !slices.Equal(got, []string{"EAST 15:00", "WEST 15:00"}) || f.Format != "emi, baf" || f.Resumable {
		t.Errorf("read %q: %+v, %v", got, f.Result, f.err)
	}
}

// workbookOf writes sheets of rows. One whose name starts with a dot is hidden.
func workbookOf(t *testing.T, sheets map[string][][]any) string {
	book := excelize.NewFile()
	for name, rows := range sheets {
		_, err := book.NewSheet(name)
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(1, i+1)
			err = errors.Join(err, book.SetSheetRow(name, cell, &row))
		}
		if err = errors.Join(err, book.SetSheetVisible(name, name[0] != '.')); err != nil {
			t.Fatal(err)
		}
	}
	out, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCallsInAWorkbook(t *testing.T) {
	at := func(ms int) time.Time { return time.Date(2024, 3, 5, 10, 0, 0, ms*1e6, time.UTC) }
	headings := []any{"switch", "call_id", "seized_at", "answered_at", "released_at", "called", "cic", "ingress", "egress"}
	call := []any{"S", 1, at(1), at(10_000), at(100_500), 2125550103, 901}
	want := []string{"03-05 15:00:00.001 9.999s+1m30.5s to=2125550103 cic=0901"}
	type sheets = map[string][][]any
	check(t, []example{
		{name: "a title and a bad row", input: workbookOf(t, sheets{"March": {{"Calls"}, {}, headings, call, {}, {"S", 2}}}), want: want,
			rejects: []string{"f/March:6: seized_at: is empty"}},
		{name: "two sheets", input: workbookOf(t, sheets{"a": {headings, call}, "b": {headings, call}}), want: append(want, want...),
			duplicates: 1},
		{name: "notes", input: workbookOf(t, sheets{"a": {headings, call}, "Notes": {{"sent", 1}}}), want: want,
			warning: "f/Notes: the sheet holds no call records"},
		{name: "hidden", input: workbookOf(t, sheets{"a": {headings, call}, ".old": {headings, call}}), want: want,
			warning: "f/.old: the sheet is hidden"},
		{name: "calls with no header", input: workbookOf(t, sheets{"a": {headings, call}, "b": {call}}), want: want,
			stop: "f/b: is not in a format"},
		{name: "no calls", input: workbookOf(t, sheets{"Notes": {{"sent", 1}}}), stop: "f/Notes: is not in a format"},
		{name: "in a zip", input: zipped("a.xlsx", workbookOf(t, sheets{"a": {headings}})), warning: "f/a.xlsx/a: has only a header"},
	})
}

func TestHeaderAloneDrawsAWarning(t *testing.T) {
	check(t, []example{{name: "csv", input: shortHeader + "\n\n", warning: "f: has only a header, and no records"}})
	if f := read(shortFile); len(f.warnings) > 0 {
		t.Error(f.warnings)
	}
}
