package backup

import (
	"archive/tar"
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/files/safefile"
)

// WatchState is the file of a data folder that says how far the watched folder has been read. A backup carries it before
// the database's own archive. Without it every watched file would be read again after a restore, the withdrawn ones too.
const WatchState = "watch.jsonl"

// tarBlock is the unit that each member of an archive is padded to.
const tarBlock = 512

func readWatchState(data string) ([]byte, error) {
	state, err := os.ReadFile(filepath.Join(data, WatchState))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return state, err
}

// packWatchState writes one member of an archive, and no ending.
func packWatchState(w io.Writer, state []byte) error {
	if len(state) == 0 {
		return nil
	}
	archive := tar.NewWriter(w)
	if err := archive.WriteHeader(&tar.Header{Name: WatchState, Mode: 0o600, Size: int64(len(state)), Format: tar.FormatUSTAR}); err != nil {
		return err
	}
	if _, err := archive.Write(state); err != nil {
		return err
	}
	return archive.Flush()
}

// unpackWatchState puts a backup's state, if it has one, in a data folder. It leaves the database's archive unread.
func unpackWatchState(backup *bufio.Reader, data string) error {
	// A member starts with its name. The database is the judge of a file that is too short for one.
	if start, _ := backup.Peek(len(WatchState) + 1); string(start) != WatchState+"\x00" {
		return nil
	}
	archive := tar.NewReader(backup)
	header, err := archive.Next()
	if err == nil {
		err = safefile.Fill(filepath.Join(data, WatchState), 0o600, func(w io.Writer) error {
			_, err := io.Copy(w, archive)
			return err
		})
	}
	if err == nil {
		padding := (tarBlock - header.Size%tarBlock) % tarBlock
		_, err = backup.Discard(int(padding))
	}
	if err != nil {
		return fmt.Errorf("restoring %s from the backup: %w", WatchState, err)
	}
	return nil
}
