package watch

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// The columns are out of order, so that a reading that forgot its header would show.
const header = "call_id,switch,seized_at,released_at,called\n"

func call(n int) string {
	return fmt.Sprintf("%d,TOWNWVAADS0,2024-03-04T09:00:00Z,2024-03-04T09:01:00Z,3045550102\n", n)
}

func calls(from, to int) string {
	var text strings.Builder
	for n := from; n < to; n++ {
		text.WriteString(call(n))
	}
	return text.String()
}

type ids []string

func (l *ids) Record(_ int64, r *cdr.Record) error {
	*l = append(*l, r.CallID)
	return nil
}

func (l *ids) Reject(fault.Fault, string) error {
	*l = append(*l, "rejected")
	return nil
}

func (l *ids) Half(h formats.Half) error { return l.Record(h.Line, &h.Record) }

func (*ids) Warn(fault.Fault) {}

type failer interface {
	Fatal(...any)
	Fatalf(string, ...any)
}

// A world is a watched folder, and the readings as the store would keep them: one for each id.
type world struct {
	t        failer
	config   Config
	folder   *carrier.Folder
	follower *Follower
	readings map[uint64]ids
	// kill ends the process after the next publish, before it can save its mark.
	kill context.CancelFunc
}

func newWorld(t failer, dir string) *world {
	w := &world{t: t, folder: &carrier.Folder{}, readings: map[uint64]ids{}}
	w.config = Config{Dir: filepath.Join(dir, "in"), State: filepath.Join(dir, "state"), Rest: time.Hour}
	w.must(os.Mkdir(w.config.Dir, 0o755))
	w.restart()
	return w
}

func (w *world) must(err error) {
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *world) restart() {
	if w.follower != nil {
		w.follower.Close()
	}
	var err error
	w.follower, err = Open(w.config, func(ctx context.Context, id uint64, source io.Reader, opts formats.Options) (formats.Result, int64, error) {
		var got ids
		result, err := formats.Read(source, opts, &got)
		if w.readings[id] = got; w.kill != nil {
			w.kill()
			err = ctx.Err()
		}
		return result, int64(len(got)), err
	}, slog.New(slog.DiscardHandler))
	w.must(err)
}

func (w *world) path(name string) string { return filepath.Join(w.config.Dir, name) }

func (w *world) add(name, text string) {
	w.must(os.MkdirAll(filepath.Dir(w.path(name)), 0o755))
	file, err := os.OpenFile(w.path(name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	w.must(err)
	_, err = file.WriteString(text)
	w.must(errors.Join(err, file.Close()))
}

func (w *world) text(name string) string {
	data, err := os.ReadFile(w.path(name))
	w.must(err)
	return string(data)
}

func (w *world) scan() (unreadable int) {
	files, err := w.follower.Scan(context.Background(), w.folder)
	w.must(err)
	return len(files)
}

// rest lets some rests go by with no file touched.
func (w *world) rest(rests time.Duration) (unreadable int) {
	w.scan()
	for _, f := range w.follower.files {
		if f.since = f.since.Add(-rests * w.config.Rest); !f.due.IsZero() {
			f.due = f.due.Add(-rests * w.config.Rest)
		}
	}
	return w.scan()
}

func (w *world) crash() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	w.kill = cancel
	_, _ = w.follower.Scan(ctx, w.folder) // it is killed
	w.kill = nil
	w.restart()
}

// want fails unless the calls up to a number were each read once, with these records besides.
func (w *world) want(count int, besides ...string) {
	want := besides
	for n := range count {
		want = append(want, fmt.Sprint(n))
	}
	got := slices.Concat(slices.Collect(maps.Values(w.readings))...)
	slices.Sort(want)
	if slices.Sort(got); !slices.Equal(got, want) {
		w.t.Fatalf("read %d records, want %d:\n%.2000s", len(got), len(want), strings.Join(got, " "))
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	zip := gzip.NewWriter(&out)
	_, _ = zip.Write([]byte(text)) // a Buffer never fails
	_ = zip.Close()
	return out.String()
}

func TestAnyHistoryReadsEachRecordOnce(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(r *rapid.T) {
		w := newWorld(r, t.TempDir())
		defer func() { w.follower.Close() }()
		const live = "Master.csv"
		written, names, unwritten := 0, 0, header
		var old []string
		flush := func() { w.add(live, unwritten); unwritten = "" }
		fresh := func() string {
			names++
			old = append(old, fmt.Sprint(live, ".", names))
			return old[len(old)-1]
		}
		for range rapid.IntRange(1, 25).Draw(r, "steps") {
			switch rapid.SampledFrom([]string{"write", "write", "write", "scan", "scan", "crash", "restart", "rename", "truncate", "gzip", "again"}).Draw(r, "step") {
			case "write":
				more := rapid.IntRange(1, 30).Draw(r, "calls")
				unwritten, written = unwritten+calls(written, written+more), written+more
				cut := len(unwritten) - rapid.IntRange(0, 60).Draw(r, "buffered")
				w.add(live, unwritten[:cut])
				unwritten = unwritten[cut:]
			case "scan":
				w.scan()
			case "crash":
				w.crash()
			case "restart":
				w.restart()
			case "rename":
				flush()
				w.must(os.Rename(w.path(live), w.path(fresh())))
				unwritten = header
			case "truncate":
				flush()
				w.add(fresh(), w.text(live))
				w.must(os.Truncate(w.path(live), 0))
				unwritten = header
			case "gzip":
				if len(old) > 0 {
					w.add(old[0]+".gz", gzipped(w.text(old[0])))
					w.must(os.Remove(w.path(old[0])))
					old = old[1:]
				}
			case "again":
				if names++; len(old) > 0 {
					w.add(fmt.Sprint("resent/", names, ".csv"), w.text(old[0]))
				}
			}
		}
		flush()
		w.rest(1)
		w.want(written)
	})
}

func TestFiles(t *testing.T) {
	switchless := strings.NewReplacer("switch,", "", "TOWNWVAADS0,", "").Replace
	for name, story := range map[string]func(*world){
		"a last line with no ending waits for a rest, and is read once": func(w *world) {
			w.add("a.csv", strings.TrimSpace(header+calls(0, 2)))
			w.scan()
			w.want(1)
			w.rest(1)
			w.want(2)
			w.restart()
			w.add("a.csv", "\n"+call(2))
			w.scan()
			w.want(3)
		},
		"half a line waits longer, and its call is never lost": func(w *world) {
			w.add("a.csv", header+call(0)+call(1)[:20])
			w.rest(1)
			w.want(1)
			w.rest(brokenRests)
			w.want(1, "rejected")
			w.add("a.csv", call(1)[20:])
			w.scan()
			w.want(2, "rejected")
		},
		"temporary and hidden names": func(w *world) {
			for _, name := range []string{".a.csv.Xy12", "a.csv.PART", "a.tmp", "~$a.csv", "a.csv~", ".sync/a.csv"} {
				w.add(name, header+call(0))
			}
			w.rest(1)
			w.want(0)
			w.must(os.Rename(w.path("a.tmp"), w.path("a.csv")))
			w.scan()
			w.want(1)
		},
		"gzip that stalls on its way": func(w *world) {
			whole := gzipped(header + calls(0, 5000))
			w.add("a.gz", whole[:len(whole)/2])
			if w.rest(1) != 1 {
				w.t.Fatal("a cut file is not reported")
			}
			w.add("a.gz", whole[len(whole)/2:])
			if w.rest(1) != 0 {
				w.t.Fatal("a whole file is reported")
			}
			w.want(5000)
		},
		"a copy that is still being made": func(w *world) {
			w.add("a.csv", header+calls(0, 100))
			w.scan()
			w.add("b.csv", header+calls(0, 50))
			w.scan()
			w.add("b.csv", calls(50, 100))
			w.rest(1)
			w.want(100)
		},
		"a file mended in the middle is read again": func(w *world) {
			w.add("a.csv", header+call(0)+call(7)+call(2))
			w.scan()
			w.must(os.WriteFile(w.path("a.csv"), []byte(header+calls(0, 4)), 0o644))
			w.scan()
			w.want(4, "0", "7", "2")
		},
		"UTF-16 is read whole, once": func(w *world) {
			w.add("a.csv", "\xff\xfe"+strings.Join(strings.Split(header+calls(0, 3), ""), "\x00")+"\x00")
			w.scan()
			w.want(0)
			w.rest(1)
			w.add("b.csv", w.text("a.csv"))
			w.rest(1)
			w.want(3)
		},
		"a long file grows, and is rewritten": func(w *world) {
			const count = longFile / 64
			w.add("a.csv", header+calls(0, count))
			w.scan()
			w.add("a.csv", call(count))
			w.scan()
			if w.follower.files["a.csv"].shortcut == nil {
				w.t.Fatal("the file is hashed whole at each look")
			}
			w.must(os.WriteFile(w.path("a.csv"), []byte(header+calls(count+1, 2*count+9)), 0o644))
			w.scan()
			w.want(2*count + 9)
		},
		"a file waits for its entry in sources, which also covers it once rotated": func(w *world) {
			w.add("Master.csv", switchless(header+call(0)))
			w.add("Master.csv.1", switchless(header+call(1)))
			if w.rest(1) != 2 {
				w.t.Fatal("files with no switch are not reported")
			}
			w.folder = &carrier.Folder{Sources: []carrier.Source{{Match: "Master.csv", Switch: "TOWNWVAADS0"}}}
			w.scan()
			w.add("Master.csv", switchless(call(2)))
			w.must(os.Rename(w.path("Master.csv"), w.path("march.csv")))
			if w.rest(1) != 0 {
				w.t.Fatal("a file is still reported")
			}
			w.want(3)
		},
		"a state that a crash cut short": func(w *world) {
			w.add("a.csv", header+calls(0, 3))
			w.scan()
			state, err := os.ReadFile(w.config.State)
			w.must(err)
			w.must(os.Truncate(w.config.State, int64(bytes.Index(state, []byte("}}\n"))+30)))
			w.restart()
			w.add("a.csv", call(3))
			w.scan()
			w.want(4)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, t.TempDir())
			story(w)
			w.follower.Close()
		})
	}
}
