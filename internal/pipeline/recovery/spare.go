package recovery

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"
)

// A Spare holds a copy of each receipt until the database has it. The copies do not pass through
// Kafka, so a load is named as missing even if Kafka loses its records and its receipt together.
type Spare interface {
	Add(receipt []byte) error
	Sync() error
	// Deliver hands the copies to store, and forgets those that it took.
	Deliver(store func(receipts [][]byte) error) error
}

// NewSpare returns a Spare in a data folder or, with none, in memory.
func NewSpare(data string) Spare {
	if data == "" {
		return &memorySpare{}
	}
	return &diskSpare{dir: filepath.Join(data, "receipts")}
}

// mostInMemory bounds what waits for a database that is down. Later receipts go by Kafka alone.
const mostInMemory = 200_000

type memorySpare struct {
	delivering sync.Mutex

	mu       sync.Mutex
	receipts [][]byte
}

func (s *memorySpare) Add(receipt []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.receipts) < mostInMemory {
		s.receipts = append(s.receipts, receipt)
	}
	return nil
}

func (s *memorySpare) Sync() error { return nil }

func (s *memorySpare) Deliver(store func([][]byte) error) error {
	s.delivering.Lock()
	defer s.delivering.Unlock()
	s.mu.Lock()
	receipts := s.receipts
	s.mu.Unlock()
	if len(receipts) == 0 {
		return nil
	}
	if err := store(receipts); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.receipts = slices.Clone(s.receipts[len(receipts):])
	return nil
}

// A diskSpare appends to a file of its own, a line of Base64 for each receipt, and holds a lock on the file
// meanwhile. Any process may deliver any file, and deletes one that it could lock.
type diskSpare struct {
	dir string

	mu   sync.Mutex
	file *os.File
	lock *flock.Flock
}

const (
	spareEnding = ".spare"
	// receiptsAtOnce bounds an insert after a long outage.
	receiptsAtOnce = 20_000
)

func (s *diskSpare) Add(receipt []byte) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		err = s.open()
	}
	if err == nil {
		// The line starts with an ending too, in case a full disk cut the one before short.
		_, err = fmt.Fprintf(s.file, "\n%s.\n", base64.StdEncoding.EncodeToString(receipt))
	}
	if err != nil {
		return fmt.Errorf("keeping a copy of a receipt: %w", err)
	}
	return nil
}

// open locks a new file before it has a name that others would deliver.
func (s *diskSpare) open() error {
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return err
	}
	path := filepath.Join(s.dir, rand.Text())
	lock := flock.New(path, flock.SetPermissions(0o600))
	if err := lock.Lock(); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return errors.Join(err, lock.Close(), os.Remove(path))
	}
	if err := os.Rename(path, path+spareEnding); err != nil {
		return errors.Join(err, file.Close(), lock.Close(), os.Remove(path))
	}
	s.file, s.lock = file, lock
	return nil
}

func (s *diskSpare) Sync() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	return s.file.Sync()
}

// release lets go of the file, so that the next receipt starts another.
func (s *diskSpare) release() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		return nil
	}
	err := errors.Join(s.file.Sync(), s.file.Close(), s.lock.Close())
	s.file, s.lock = nil, nil
	return err
}

func (s *diskSpare) files() ([]string, error) {
	entries, err := os.ReadDir(s.dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == spareEnding {
			paths = append(paths, filepath.Join(s.dir, entry.Name()))
		}
	}
	return paths, err
}

func (s *diskSpare) Deliver(store func([][]byte) error) error {
	paths, err := s.files()
	if err != nil || len(paths) == 0 {
		return err
	}
	// While the database is down, one file grows. Otherwise there would be a new one for each try.
	if err := store(nil); err != nil {
		return err
	}
	if err := s.release(); err != nil {
		return err
	}
	for _, path := range paths {
		if err := deliverFile(path, store); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return nil
}

func deliverFile(path string, store func([][]byte) error) error {
	lock := flock.New(path, flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	finished, err := lock.TryLock()
	if err != nil {
		return err
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var receipts [][]byte
	for line := range bytes.Lines(text) {
		// A line without its stop was cut short, and its sender was never told that the records were taken.
		if encoded, whole := bytes.CutSuffix(line, []byte(".\n")); whole {
			if receipt, err := base64.StdEncoding.AppendDecode(nil, encoded); err == nil {
				receipts = append(receipts, receipt)
			}
		}
	}
	for some := range slices.Chunk(receipts, receiptsAtOnce) {
		if err := store(some); err != nil {
			return err
		}
	}
	if !finished {
		return nil
	}
	return os.Remove(path)
}
