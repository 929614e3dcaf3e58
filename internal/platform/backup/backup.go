// Package backup copies the embedded database to a file, and makes a new data folder from one.
package backup

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/platform/embedded"
)

// Write has the database of a data folder dump itself to an archive, and copies that to a file.
// dump must first wait until all that was accepted is stored.
func Write(data, to string, dump func(archive string) error) error {
	// This is read first, so that the dump has every record which it says was read.
	state, err := readWatchState(data)
	if err != nil {
		return err
	}
	return withArchive(data, func(archive string) error {
		if err := dump(archive); err != nil {
			return fmt.Errorf("backing up ClickHouse: %w", err)
		}
		return pack(state, archive, to)
	})
}

// CheckNew returns an error unless a file could be restored into a data folder.
func CheckNew(data, from string) error {
	if info, err := os.Stat(from); err != nil || info.IsDir() {
		return fmt.Errorf("%s is not a file; name one that 'tollgate backup' wrote", from)
	}
	if len(contents(data)) > 0 {
		return fmt.Errorf("%s is not empty; restore into a new data folder", data)
	}
	return nil
}

// mark is in a data folder until a restore into it has finished.
const mark = "restore.unfinished"

// Restore fills a new data folder wholly or not at all. load is to start the engines, have the
// database read the archive, and stop them again.
func Restore(data, from string, load func(archive string) error) error {
	// Half a database must not be mistaken for a whole one, even after a crash.
	err := safefile.Write(filepath.Join(data, mark), 0o600, nil)
	if err == nil {
		err = withArchive(data, func(archive string) error {
			if err := unpack(from, data, archive); err != nil {
				return err
			}
			return load(archive)
		})
	}
	if err == nil {
		return os.Remove(filepath.Join(data, mark))
	}
	// The folder itself stays, since it may be a mount point or a link.
	for _, name := range contents(data) {
		err = errors.Join(err, os.RemoveAll(filepath.Join(data, name)))
	}
	return err
}

// CheckFinished returns an error if a restore into a data folder has begun and not finished.
func CheckFinished(data string) error {
	if _, err := os.Stat(filepath.Join(data, mark)); err == nil {
		return fmt.Errorf("a restore into %s has not finished; if none is running, empty the folder and restore again", data)
	}
	return nil
}

// contents names what is in a folder, but for what a new disk comes with.
func contents(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // one that cannot be read cannot be restored into either
	for _, entry := range entries {
		if entry.Name() != "lost+found" {
			names = append(names, entry.Name())
		}
	}
	return names
}

// withArchive lends a path that the embedded ClickHouse may use, and removes it after.
func withArchive(data string, use func(path string) error) error {
	dir, err := embedded.BackupDir(data)
	if err != nil {
		return err
	}
	archive := filepath.Join(dir, rand.Text()+".tar")
	defer os.Remove(archive)
	return use(archive)
}

func pack(watchState []byte, archive, to string) error {
	file, err := os.Open(archive)
	if err != nil {
		return err
	}
	defer file.Close()
	return safefile.Fill(to, 0o600, func(w io.Writer) error {
		if err := packWatchState(w, watchState); err != nil {
			return err
		}
		_, err := io.Copy(w, file)
		return err
	})
}

func unpack(from, data, archive string) error {
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	defer file.Close()
	rest := bufio.NewReader(file)
	if err := unpackWatchState(rest, data); err != nil {
		return err
	}
	return safefile.Fill(archive, 0o600, func(w io.Writer) error {
		_, err := io.Copy(w, rest)
		return err
	})
}
