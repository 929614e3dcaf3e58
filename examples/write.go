package examples

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write copies a folder to dir, which it makes if need be. If any file is there already, it writes none.
func Write(folder fs.FS, dir string) error {
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := filepath.Join(dir, name)
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s is already there, so nothing was written; name a new folder", path)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return os.CopyFS(dir, folder)
}
