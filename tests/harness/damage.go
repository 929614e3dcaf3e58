package harness

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

// A Harm does to the end of a file what a failing disk might.
type Harm func(t testing.TB, path string)

// harmed is how many bytes a Harm takes.
const harmed = 100

// Cut makes a file shorter.
func Cut(t testing.TB, path string) {
	t.Helper()
	text := Read(t, path)
	Write(t, filepath.Dir(path), filepath.Base(path), text[:max(len(text)-harmed, 0)])
}

// ZeroFill writes zeros over the end of a file, and leaves its size.
func ZeroFill(t testing.TB, path string) {
	t.Helper()
	text := Read(t, path)
	kept := max(len(text)-harmed, 0)
	Write(t, filepath.Dir(path), filepath.Base(path), text[:kept]+strings.Repeat("\x00", len(text)-kept))
}

// Newest returns the last written of the files that match a pattern and are not empty, or "" if there is none.
func Newest(pattern ...string) (newest string) {
	paths, _ := filepath.Glob(filepath.Join(pattern...)) // a bad pattern matches nothing
	var latest time.Time
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 && info.ModTime().After(latest) {
			newest, latest = path, info.ModTime()
		}
	}
	return newest
}

// NewestSegment returns the file that a data folder's broker last wrote a topic to.
func NewestSegment(data, topic string) string {
	return Newest(data, "kafka", "partitions", "tollgate."+topic+"-*", "*.dat")
}

// NewestPart returns the last written file of rows in a data folder's table.
func NewestPart(data, table string) string {
	return Newest(data, "clickhouse", "data", "data", "tollgate_store", table, "[0-9a]*_*", "*.bin")
}

// Crash kills a serve, and waits until its engine has gone too.
func (s *Server) Crash(t testing.TB) {
	t.Helper()
	engines := s.Children()
	s.Kill()
	for _, pid := range engines {
		Eventually(t, "the engine has stopped", func() bool { return !Alive(pid) })
	}
}

// Expire deletes every message of some topics, as retention would in time.
func Expire(t testing.TB, client *kgo.Client, topics ...string) {
	t.Helper()
	admin := kadm.NewClient(client)
	var names []string
	for _, topic := range topics {
		names = append(names, "tollgate."+topic)
	}
	Eventually(t, "the topics are empty", func() bool {
		ends, err := admin.ListEndOffsets(t.Context(), names...)
		if err != nil || ends.Error() != nil {
			return false
		}
		deleted, err := admin.DeleteRecords(t.Context(), ends.Offsets())
		return err == nil && deleted.Error() == nil
	})
}
