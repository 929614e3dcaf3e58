package watch

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

const (
	// A mark is kept this long after its last file has gone, in case the file is delivered again.
	keepMark = 35 * 24 * time.Hour
	// One that was read past is kept a while, for a copy that was taken a moment before.
	keepPassed = 10 * time.Minute
)

// A place is the first Size bytes of some content, in whichever file they are.
type place struct {
	Size int64  `json:"size"`
	Sum  uint64 `json:"sum"`
}

type markKey struct {
	place
	// Name is the source that it was read as.
	Name string `json:"name"`
	// Begun says that a reading up to here was started, and must be done over exactly.
	Begun bool `json:"begun,omitempty"`
}

// A mark says that Kafka has the records before a place.
type mark struct {
	markKey
	// Head finds the mark from a file's first bytes.
	Head uint64           `json:"head"`
	Next formats.Position `json:"next"`
	// Rested says that the place was taken for the file's end, and may be inside a record after all.
	Rested bool `json:"rested,omitempty"`
	// Whole says that the format cannot be carried on from here.
	Whole   bool  `json:"whole,omitempty"`
	Expires int64 `json:"expires"`
}

// A done file was read to its end, and is not opened again while it looks the same.
type done struct {
	Path     string    `json:"path"`
	Size     int64     `json:"size"`
	Modified int64     `json:"modified"`
	Marks    []markKey `json:"marks"`
}

type entry struct {
	Mark *mark `json:"mark,omitempty"`
	Done *done `json:"done,omitempty"`
}

// A journal keeps the marks in a file of JSON lines, where a later line replaces an earlier one.
type journal struct {
	path string
	lock *flock.Flock
	file *os.File

	marks map[place][]*mark
	// sizes are those of the marks with each head.
	sizes map[uint64][]int64
	done  map[string]*done
	// lines is how many the file has, and kept how many it had when it was last written anew.
	lines, kept int
	compacted   time.Time
}

func openJournal(path string) (*journal, error) {
	j := &journal{path: path, lock: flock.New(path + ".lock"), marks: map[place][]*mark{}, sizes: map[uint64][]int64{}, done: map[string]*done{}}
	if locked, err := j.lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, fmt.Errorf("another tollgate serve is using %s; only one may watch a folder", path)
	}
	err := j.load()
	if err == nil {
		err = j.compact(nil)
	}
	if err != nil {
		j.close()
		return nil, err
	}
	return j, nil
}

func (j *journal) load() error {
	data, err := os.ReadFile(j.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	sound := 0
	for line := range bytes.Lines(data) {
		// A line that a crash cut short costs only a reading done over.
		if e := (entry{}); json.Unmarshal(line, &e) == nil && e != (entry{}) {
			j.apply(e)
			sound++
		}
	}
	if start := bytes.TrimSpace(data); sound == 0 && len(start) > 0 && !bytes.HasPrefix(start, []byte(`{"mark"`)) && !bytes.HasPrefix(start, []byte(`{"done"`)) {
		return fmt.Errorf("%s is not the state of a watched folder; name a new file", j.path)
	}
	return nil
}

func (j *journal) close() {
	if j.file != nil {
		_ = j.file.Close() // all that matters was synced
	}
	_ = j.lock.Close() // exiting lets go of it too
}

func (j *journal) apply(e entry) {
	if e.Done != nil {
		j.done[e.Done.Path] = e.Done
	}
	m := e.Mark
	if m == nil {
		return
	}
	list := slices.DeleteFunc(j.marks[m.place], func(old *mark) bool { return old.markKey == m.markKey })
	if j.marks[m.place] = list; m.Expires == 0 {
		return
	}
	j.marks[m.place] = append(list, m)
	if i, found := slices.BinarySearch(j.sizes[m.Head], m.Size); !found {
		j.sizes[m.Head] = slices.Insert(j.sizes[m.Head], i, m.Size)
	}
}

func (j *journal) write(entries ...entry) error {
	// The first newline parts these from a write that a full disk cut short.
	text := bytes.NewBufferString("\n")
	for _, e := range entries {
		if err := json.NewEncoder(text).Encode(e); err != nil {
			return err
		}
	}
	if _, err := j.file.Write(text.Bytes()); err != nil {
		return err
	}
	for _, e := range entries {
		j.apply(e)
	}
	j.lines += len(entries)
	return nil
}

// lasting returns the entry that keeps a mark for a time. With none, it removes the mark.
func (m mark) lasting(d time.Duration) entry {
	if m.Expires = 0; d > 0 {
		m.Expires = time.Now().Add(d).Unix()
	}
	return entry{Mark: &m}
}

func (j *journal) untidy() bool {
	return j.lines > 2*j.kept+4096 || time.Since(j.compacted) > 24*time.Hour
}

// compact writes the file anew, without expired marks and files that are gone. With no files, none is gone.
func (j *journal) compact(files map[string]*file) error {
	var entries []entry
	used := map[markKey]bool{}
	for path, d := range j.done {
		if files == nil || files[path] != nil {
			entries = append(entries, entry{Done: d})
			for _, key := range d.Marks {
				used[key] = true
			}
		}
	}
	for _, list := range j.marks {
		for _, m := range list {
			if used[m.markKey] {
				entries = append(entries, m.lasting(keepMark))
			} else if m.Expires > time.Now().Unix() {
				entries = append(entries, entry{Mark: m})
			}
		}
	}
	err := safefile.Fill(j.path, 0o600, func(w io.Writer) (err error) {
		for out, i := json.NewEncoder(w), 0; i < len(entries) && err == nil; i++ {
			err = out.Encode(entries[i])
		}
		return err
	})
	if err != nil {
		return err
	}
	if j.file != nil {
		_ = j.file.Close() // it has been replaced
	}
	clear(j.marks)
	clear(j.sizes)
	clear(j.done)
	for _, e := range entries {
		j.apply(e)
	}
	j.lines, j.kept, j.compacted = len(entries), len(entries), time.Now()
	j.file, err = os.OpenFile(j.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}
