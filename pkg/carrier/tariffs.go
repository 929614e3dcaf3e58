package carrier

import (
	"errors"
	"io/fs"
	"maps"
	"path"
	"slices"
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
	files := map[string][]byte{}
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
		if data, ok := l.readYAML(name); ok {
			files[name] = data
		}
	}
	l.addTariffs(tariff.ParseAll(files, &l.faults))
}

func (l *loader) addTariffs(byFile map[string]*tariff.Tariff) {
	fileOf := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		t := byFile[name]
		if other := fileOf[t.ID]; other != "" {
			l.faults.Add(fault.Fault{File: name, Line: 1, Field: "id", Problem: t.ID + " is also the id in " + other, Fix: "keep one"})
		}
		if t.ID != "" {
			fileOf[t.ID], l.Tariffs[t.ID] = name, t
		} else {
			l.unread["tariffs"] = true
		}
	}
}

// tariffsInUse returns those that tollgate.yaml names, each once, in order of id.
func (f *Folder) tariffsInUse() []*tariff.Tariff {
	inUse := slices.Collect(maps.Values(f.StateTariffs))
	if f.Interstate != nil {
		inUse = append(inUse, f.Interstate)
	}
	slices.SortFunc(inUse, func(a, b *tariff.Tariff) int { return strings.Compare(a.ID, b.ID) })
	return slices.Compact(inUse)
}

// usageUnit returns what an account's usage element is priced by, or nothing if the item is not one.
func (f *Folder) usageUnit(a *Account, item string) string {
	if tariff.IsElement(item) {
		return tariff.Element(item).Unit()
	}
	for _, t := range []*tariff.Tariff{f.StateTariffs[a.State], f.Interstate} {
		if t != nil && t.Elements[tariff.Element(item)].Per != "" {
			return string(t.Elements[tariff.Element(item)].Per)
		}
	}
	return ""
}
