// Package tariff holds tariffs, the price lists that carriers file with regulators, as data: their rates,
// and the rules that differ between them.
package tariff

import (
	"embed"
	"io/fs"
	"maps"
	"path"
	"sync"

	"tollgate.example/tollgate/pkg/fault"
)

// A Tariff is one filing.
type Tariff struct {
	ID, Name     string
	Jurisdiction Jurisdiction // Interstate or Intrastate
	// Rules and Terms are those from before any change. On gives those of a day.
	Rules Rules
	Terms Terms
	// Elements are those that it declares, by id.
	Elements map[Element]OwnElement
	Rates    []Rate
	Charges  []Charge
	// Source is the file that the tariff was read from.
	Source []byte
	// Warnings are doubts about that file which do not stop it being used.
	Warnings fault.List

	file string
	// changes are the tariff as it stands from each day on which its rules or terms change, in order.
	changes []change
	// firstCharges are rows of Charges as the first edition read them, and first is that whole reading.
	firstCharges []Charge
	first        *Tariff
}

// Parse reads a tariff file, adding what is wrong with it to faults. It may build on a built-in tariff.
func Parse(data []byte, file string, faults *fault.List) *Tariff {
	return ParseAll(map[string][]byte{file: data}, faults)[file]
}

// ParseAll reads tariff files that may build on each other, and returns them by the files' names.
func ParseAll(files map[string][]byte, faults *fault.List) map[string]*Tariff {
	return newShelf(files, parseBuiltIn(), faults).parseAll()
}

//go:embed builtin/*.yaml
var builtIn embed.FS

// BuiltIn returns the tariffs that come with Tollgate, by id. The map is the caller's; the tariffs
// are shared, and must not be changed.
func BuiltIn() map[string]*Tariff { return maps.Clone(parseBuiltIn()) }

var parseBuiltIn = sync.OnceValue(func() map[string]*Tariff {
	files := map[string][]byte{}
	names, _ := fs.Glob(builtIn, "builtin/*.yaml") // the pattern is well formed
	for _, name := range names {
		files[path.Base(name)], _ = builtIn.ReadFile(name) // it was just listed
	}
	var faults fault.List
	tariffs := map[string]*Tariff{}
	for _, t := range newShelf(files, nil, &faults).parseAll() {
		tariffs[t.ID] = t
	}
	if len(faults) > 0 {
		panic(faults.Error())
	}
	return tariffs
})
