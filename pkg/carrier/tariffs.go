package carrier

import (
	"errors"
	"io/fs"
	"path"
	"strings"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

// readTariffs adds the folder's own tariffs. One with a built-in id replaces that tariff.
func (l *loader) readTariffs() {
	entries, err := fs.ReadDir(l.dir, "tariffs")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		// A built-in tariff would be billed in place of the company's own copy.
		l.faults.Add(fault.Fault{File: "tariffs", Problem: "cannot be read: " + err.Error(), Fix: "make it a folder that this user may read"})
		l.unread["tariffs"] = true
	}
	files := map[string]string{}
	for _, entry := range entries {
		ext := strings.ToLower(path.Ext(entry.Name()))
		name := "tariffs/" + entry.Name()
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if ext != ".yaml" && ext != ".yml" {
			if strings.HasSuffix(strings.ToLower(name), ".yaml.txt") {
				l.Warnings.Add(fault.Fault{File: name, Problem: "is not read", Fix: "end its name with .yaml"})
			}
			continue
		}
		data, ok := l.readYAML(name)
		if !ok {
			continue
		}
		t := tariff.Parse(data, name, &l.faults)
		if other := files[t.ID]; other != "" {
			l.faults.Add(fault.Fault{File: name, Line: 1, Field: "id", Problem: t.ID + " is also the id in " + other, Fix: "keep one"})
		}
		if t.ID != "" {
			files[t.ID], l.Tariffs[t.ID] = name, t
		} else {
			l.unread["tariffs"] = true
		}
	}
}
