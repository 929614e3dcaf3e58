package formats_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, s)
	w.Close()
	return b.String()
}

func TestEveryFormatGivesTheSameCall(t *testing.T) {
	const (
		rung    = "03-05 15:00:00 10s+1m30s from=2125550100 to=3045550199 "
		unrung  = "03-05 15:00:10 0s+1m30s from=2125550100 to=3045550199 in=in out=out"
		grouped = rung + "in=in out=out cause=16"
		posted  = rung + "in=192.0.2.1 out=out cause=16"
	)
	wants := map[string][2]string{
		"own.csv":                {"csv", grouped},
		"own.jsonl":              {"jsonl", grouped},
		"asterisk.csv":           {"asterisk", rung + "in=PJSIP/in out=PJSIP/out"},
		"asterisk_custom.csv":    {"asterisk", rung + "in=PJSIP/in out=PJSIP/out"},
		"freeswitch.csv":         {"freeswitch", rung + "in=in cause=16"},
		"freeswitch.json":        {"freeswitch-json", posted},
		"freeswitch.form":        {"freeswitch-json", posted},
		"freeswitch.base64":      {"freeswitch-json", posted},
		"flatstore.log":          {"flatstore", unrung},
		"radius_plain.detail":    {"radius", unrung},
		"radius_kamailio.detail": {"radius", unrung},
		"radius_cisco.detail":    {"radius", grouped},
		"radius_acme.detail":     {"radius", grouped},
		"ribbon.ACT":             {"ribbon", grouped},
		"metaswitch.xml":         {"metaswitch", grouped},
		"broadworks.csv":         {"broadworks", rung + "in=in cause=16"},
		"broadworks.xml":         {"broadworks-xml", rung + "in=in cause=16"},
	}
	for name, input := range sameCall(t) {
		wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(input)
		for how, r := range map[string]io.Reader{
			"plain":        strings.NewReader(input),
			"named":        strings.NewReader(input),
			"byte by byte": iotest.OneByteReader(strings.NewReader(input)),
			"unended":      strings.NewReader(strings.TrimRight(input, "\n")),
			"marked":       strings.NewReader("\ufeff" + input),
			"CRLF":         strings.NewReader(strings.ReplaceAll(input, "\n", "\r\n")),
			"UTF-16":       strings.NewReader(wide),
			"gzip":         strings.NewReader(gzipped(input)),
			"not UTF-8":    strings.NewReader(strings.ReplaceAll(input, "Jo Doe", "Jo\xa5\xff")),
		} {
			opts, want := options(), wants[name]
			if how == "named" {
				opts.Format = want[0]
			}
			f := readFrom(r, opts)
			if f.err != nil || f.rejects != nil || f.calls() != 1 || f.Format != want[0] || brief(f.records[0]) != want[1] || f.records[0].Switch != opts.Switch {
				t.Errorf("%s, %s: got %+v, want %q", name, how, f, want)
			}
		}
	}
}

func TestRealSwitchFiles(t *testing.T) {
	const dir = "../../../../shared/samples/"
	table, err := os.ReadFile(dir + "SOURCES.tsv")
	if err != nil {
		t.Skip("the files from real switches are not beside the project")
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		if cells[5] == "0" {
			continue
		}
		data, err := os.ReadFile(dir + cells[0])
		if err != nil {
			t.Fatal(err)
		}
		f := read(string(data))
		var answered int
		var talk cdr.Instant
		for _, r := range f.records {
			if r.Answered() {
				answered++
				talk += r.ReleasedAt - r.AnsweredAt
			}
		}
		seconds, fraction, _ := strings.Cut(cells[6], ".")
		want, _ := strconv.Atoi(seconds + (fraction + "000")[:3])
		if _, exact, ok := strings.Cut(cells[8], "billmsec "); ok {
			exact, _, _ = strings.Cut(exact, ";")
			want, _ = strconv.Atoi(exact)
		}
		if f.err != nil || f.rejects != nil || strconv.Itoa(len(f.records)) != cells[5] || strconv.Itoa(answered) != cells[7] || int(talk) != want {
			t.Errorf("%s: %d records, %d answered, %d ms, %v %v; want %v", cells[0], len(f.records), answered, int(talk), f.rejects, f.err, cells[5:8])
		}
	}
}

func TestSwitchAndZoneMustComeFromSomewhere(t *testing.T) {
	input := strings.Repeat(sameCall(t)["asterisk.csv"], 3)
	f := readFrom(strings.NewReader(input), formats.Options{Name: "f"})
	if !errors.As(f.err, new(fault.Fault)) || f.records != nil || f.rejects != nil {
		t.Errorf("want one fault for the file, got %+v", f)
	}
	f = readFrom(strings.NewReader(input), formats.Options{Placeholder: "UNKNOWN", PairAll: true})
	if len(f.records) != 3 || len(f.warnings) != 2 || f.records[0].Switch != "UNKNOWN" || f.records[0].SeizedAt.String() != "2024-03-05T10:00:00.000Z" {
		t.Errorf("want a placeholder and UTC, each warned of once, got %+v", f)
	}
}

// A file is read each time it has grown by a few bytes, as a watcher would.
func TestGrowingFileGivesEachRecordOnce(t *testing.T) {
	for name, input := range sameCall(t) {
		if !read(input).Resumable {
			opts := options()
			opts.Growing = true
			if f := readFrom(strings.NewReader(input), opts); f.Resumable || f.records != nil || f.err != nil {
				t.Errorf("%s cannot resume, so nothing may be read while it grows: %+v", name, f)
			}
			continue
		}
		input = "\ufeff" + input + input
		for _, step := range []int{1, 7, 100} {
			opts, got := options(), &found{}
			for size := 0; size < len(input)+step; size += step {
				opts.Growing = size < len(input)
				result, err := formats.Read(strings.NewReader(input[opts.From.Offset:min(size, len(input))]), opts, got)
				if err != nil || !result.Resumable {
					t.Fatalf("%s at %d: %+v, %v", name, size, result, err)
				}
				saved, _ := json.Marshal(result.Next)
				if opts.From = (formats.Position{}); json.Unmarshal(saved, &opts.From) != nil {
					t.Fatal("the position cannot be saved")
				}
			}
			got.pair()
			if want := read(input); !slices.Equal(got.records, want.records) || got.rejects != nil || opts.From != want.Next {
				t.Errorf("%s by %d: got %+v at %+v, want %+v", name, step, got, opts.From, want)
			}
		}
	}
}

// endless repeats its text for ever, and counts what is read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	files := sameCall(t)
	const xml = `<File xmlns="http://www.metaswitch.com/cfs/billing/V1.0"><CDRs><Call>`
	for name, c := range map[string][2]string{
		"first line":    {"", "x"},
		"later line":    {files["own.csv"], "x"},
		"separators":    {files["asterisk.csv"], ","},
		"bad lines":     {files["own.csv"], "x\n"},
		"JSON string":   {`{"switch":"`, "x"},
		"JSON objects":  {"", `{"a":`},
		"JSON arrays":   {"", "["},
		"form":          {"cdr=", "x"},
		"XML depth":     {xml, "<a>"},
		"XML text":      {xml, "x"},
		"XML siblings":  {xml, "<a/>"},
		"RADIUS record": {"Acct-Status-Type = Stop\n", "\tClass = 1\n"},
	} {
		opts, rest := options(), &endless{text: c[1]}
		opts.MaxLine = 32 << 10
		if f := readFrom(io.MultiReader(strings.NewReader(c[0]), rest), opts); !errors.Is(f.err, formats.ErrLimit) || !errors.As(f.err, new(fault.Fault)) || rest.read > 4<<20 {
			t.Errorf("%s: %v after %d bytes", name, f.err, rest.read)
		}
	}
}

func TestLongRecordCostsItselfOrEndsTheReading(t *testing.T) {
	files, long := sameCall(t), strings.Repeat("x", 4<<10)
	for name, record := range map[string]string{
		"own.csv": long + "\n", "own.jsonl": `{"switch":"` + long + "\"}\n", "radius_acme.detail": "\tClass = " + long + "\n\n",
	} {
		input, opts := files[name]+record+files[name], options()
		opts.MaxLine = 2 << 10
		if f := readFrom(strings.NewReader(input), opts); f.err != nil || len(f.records) != 2 || len(f.rejects) != 1 {
			t.Errorf("%s: got %+v", name, f)
		}
		opts.StopAtMaxLine = true
		if f := readFrom(strings.NewReader(input), opts); !errors.Is(f.err, formats.ErrLimit) || len(f.records) != 1 || f.rejects != nil {
			t.Errorf("%s, told to stop: got %+v", name, f)
		}
	}
}

func TestPackingLimits(t *testing.T) {
	own := sameCall(t)["own.csv"]
	if f := read(gzipped(own + strings.Repeat("\n", 20<<20))); !errors.Is(f.err, formats.ErrLimit) || len(f.records) != 1 {
		t.Errorf("bomb: %v", f.err)
	}
	opts := options()
	opts.MaxUnpacked = 100
	if f := readFrom(strings.NewReader(gzipped(own)), opts); !errors.Is(f.err, formats.ErrLimit) {
		t.Errorf("over MaxUnpacked: %v", f.err)
	}
	packed := gzipped(own)
	if f := read(packed[:len(packed)-20]); f.err == nil || !strings.Contains(f.err.Error(), "cut short") || f.records != nil {
		t.Errorf("cut short: %+v", f)
	}
}
