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

func (a *App) readFiles(ctx context.Context, in *ingest.Service, files Files) error {
	folder := a.Folder.Current()
	bar := progress.Bytes(a.options.Status, "Reading", files.size)
	defer bar.Close()
	read := func(name string) (err error) {
		file := os.Stdin
		if name != "-" {
			if file, err = os.Open(name); err != nil {
				return err
			}
			defer file.Close()
		}
		receipt, err := in.ReadFile(ctx, io.TeeReader(file, bar), folder.ReadOptions(name))
		if err != nil {
			return fmt.Errorf("reading %s: %w", name, err)
		}
		for _, warning := range receipt.Warnings {
			bar.Clear()
			fmt.Fprintln(a.options.Status, "warning:", warning)
		}
		return nil
	}
	for _, name := range files.names {
		if err := read(name); err != nil {
			return err
		}
	}
	return nil
}
