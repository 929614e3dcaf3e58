package app

import (
	"context"
	"fmt"
	"io"
	"os"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/services/ingest"
)

// Files are files of call records that were there when looked for.
type Files struct {
	names []string
	size  int64
}

// FindFiles checks that each file is there, before anything is started for it. A folder stands for the files in it.
func FindFiles(names []string) (Files, error) {
	names, err := packed.Expand(names)
	if err != nil {
		return Files{}, err
	}
	size, err := totalSize(names)
	return Files{names, size}, err
}

// totalSize returns the bytes in the files, or -1 if one is a pipe.
func totalSize(files []string) (size int64, err error) {
	known := true
	for _, name := range files {
		if name == "-" {
			known = false
			continue
		}
		info, err := os.Stat(name)
		if err != nil {
			return 0, err
		}
		size, known = size+info.Size(), known && info.Mode().IsRegular()
	}
	if !known {
		return -1, nil
	}
	return size, nil
}

// each opens the files in turn, and shows how much of them has been read.
func (f Files) each(bar progress.Bar, read func(name string, file io.Reader) error) error {
	one := func(name string) (err error) {
		file := os.Stdin
		if name != "-" {
			if file, err = os.Open(name); err != nil {
				return err
			}
			defer file.Close()
		}
		return read(name, io.TeeReader(file, bar))
	}
	for _, name := range f.names {
		if err := one(name); err != nil {
			return fmt.Errorf("reading %s: %w", name, err)
		}
	}
	return nil
}

func (a *App) readFiles(ctx context.Context, in *ingest.Service, files Files) error {
	folder := a.Folder.Current()
	bar := progress.Bytes(a.options.Status, "Reading", files.size)
	defer bar.Close()
	return files.each(bar, func(name string, file io.Reader) error {
		receipt, err := in.ReadFile(ctx, file, folder.ReadOptions(name))
		for _, warning := range receipt.GetWarnings() {
			bar.Clear()
			fmt.Fprintln(a.options.Status, "warning:", warning)
		}
		return err
	})
}
