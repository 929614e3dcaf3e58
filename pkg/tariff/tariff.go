// Package tariff holds filed tariffs as data: their rates, and the rules that differ between them.
package tariff

import (
	"embed"
	"io/fs"
	"maps"
	"path"
	"strings"
	"sync"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
)

// A Tariff is one filing.
type Tariff struct {
	ID, Name     string
	Jurisdiction Jurisdiction // Interstate or Intrastate
	Rules        Rules
	Rates        []Rate
	Terms        Terms
	Charges      []Charge
	// Source is the file that the tariff was read from.
	Source []byte

	// changes are the tariff as it stands from each day on which its rules or terms change, in order.
	changes []change
}

// Parse reads a tariff file, adding what is wrong with it to faults.
func Parse(data []byte, file string, faults *fault.List) *Tariff {
	t := &Tariff{Source: data}
	yamlfile.Read(data, file, faults, func(top yamlfile.Node) {
		t.ID = strings.ToLower(top.Need("id").Text())
		t.Name = top.Get("name").Text()
		t.Jurisdiction = yamlfile.Word(top.Need("jurisdiction"), Interstate, Intrastate)
		t.readRules(top.Get("rules"))
		t.readRates(top.Need("rates"))
		t.readTerms(top.Get("terms"))
		t.readCharges(top.Get("charges"))
	})
	if t.Name == "" {
		t.Name = t.ID
	}
	return t
}

//go:embed builtin/*.yaml
var builtIn embed.FS

// BuiltIn returns the tariffs that come with Tollgate, by id. The map is the caller's; the tariffs
// are shared, and must not be changed.
func BuiltIn() map[string]*Tariff { return maps.Clone(parseBuiltIn()) }

var parseBuiltIn = sync.OnceValue(func() map[string]*Tariff {
	tariffs := map[string]*Tariff{}
	var faults fault.List
	files, _ := fs.Glob(builtIn, "builtin/*.yaml") // the pattern is well formed
	for _, file := range files {
		data, _ := builtIn.ReadFile(file) // it was just listed
		t := Parse(data, path.Base(file), &faults)
		tariffs[t.ID] = t
	}
	if len(faults) > 0 {
		panic(faults.Error())
	}
	return tariffs
})
