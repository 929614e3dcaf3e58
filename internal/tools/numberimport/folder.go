package numberimport

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

// Into merges the import into a carrier folder's numbering.csv and offices.csv.
func (im *Import) Into(dir string) error {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fault.Fault{File: dir, Problem: "is not a folder", Fix: "give the carrier folder with --config"}
	}
	// The offices are read first, so that a fault in them leaves both files as they were.
	var offices *officeFile
	if len(im.coordinates) > 0 {
		var err error
		if offices, err = im.locatedOffices(filepath.Join(dir, "offices.csv")); err != nil {
			return err
		}
	}
	if im.hasPrefixes() {
		if err := im.updateNumbering(filepath.Join(dir, "numbering.csv")); err != nil {
			return err
		}
	}
	if offices == nil {
		return nil
	}
	return replace(offices.name, offices.write)
}

func (im *Import) locatedOffices(name string) (*officeFile, error) {
	if err := sheet.CheckWritable(name); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("the offices to give coordinates to must be listed first: %w", err)
	}
	offices, err := readOffices(content, name)
	if err != nil {
		return nil, err
	}
	return offices, im.locate(offices)
}

func (im *Import) updateNumbering(name string) error {
	if err := sheet.CheckWritable(name); err != nil {
		return err
	}
	old, err := os.Open(name)
	if err == nil {
		err = errors.Join(im.Existing(old, name), old.Close())
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return replace(name, im.WriteNumbering)
}

// replace writes a file so that a running service sees the old one or the new, never a part.
func replace(name string, write func(io.Writer) error) error {
	mode := fs.FileMode(0o644)
	if old, err := os.Stat(name); err == nil {
		mode = old.Mode()
	}
	return safefile.Fill(name, mode, write)
}
