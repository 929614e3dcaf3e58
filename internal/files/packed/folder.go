package packed

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// Expand replaces each folder among the names with the files in it, at any depth and in order of name.
// Other names stay, even if there is no such file. The name - is standard input.
func Expand(names []string) ([]string, error) {
	var files []string
	for _, name := range names {
		info, err := os.Stat(name)
		if name == "-" || err != nil || !info.IsDir() {
			files = append(files, name)
			continue
		}
		found, err := filesIn(name, []os.FileInfo{info})
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("the folder %s holds no files; name one that holds call records", name)
		}
		files = append(files, found...)
	}
	return files, nil
}

// filesIn follows links, except one back to a folder that it is within.
func filesIn(dir string, within []os.FileInfo) (files []string, _ error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if Incidental(entry.Name()) {
			continue
		}
		name := filepath.Join(dir, entry.Name())
		info, err := os.Stat(name)
		switch {
		case err != nil:
			return nil, err
		case info.Mode().IsRegular():
			files = append(files, name)
		case info.IsDir() && !slices.ContainsFunc(within, func(above os.FileInfo) bool { return os.SameFile(above, info) }):
			below, err := filesIn(name, append(within, info))
			if err != nil {
				return nil, err
			}
			files = append(files, below...)
		}
	}
	return files, nil
}
