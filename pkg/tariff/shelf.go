package tariff

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
)

// A shelf reads tariff files, each after the one that it builds on.
type shelf struct {
	files   map[string][]byte
	builtIn map[string]*Tariff
	faults  *fault.List
	// fileOf names the file with each id.
	fileOf map[string]string
	// parsed holds nil for a file that is still being read.
	parsed map[string]*Tariff
}

func newShelf(files map[string][]byte, builtIn map[string]*Tariff, faults *fault.List) *shelf {
	s := &shelf{files: files, builtIn: builtIn, faults: faults, fileOf: map[string]string{}, parsed: map[string]*Tariff{}}
	for _, file := range slices.Sorted(maps.Keys(files)) {
		// The faults are found again when the file is read whole.
		yamlfile.Read(files[file], file, new(fault.List), func(top yamlfile.Node) {
			s.fileOf[strings.ToLower(top.Get("id").Text())] = file
		})
	}
	return s
}

func (s *shelf) parseAll() map[string]*Tariff {
	for _, file := range slices.Sorted(maps.Keys(s.files)) {
		s.parse(file)
	}
	return s.parsed
}

// parse returns nil for a file that is already being read.
func (s *shelf) parse(file string) *Tariff {
	if t, begun := s.parsed[file]; begun {
		return t
	}
	s.parsed[file] = nil
	t := &Tariff{Source: s.files[file], file: file, Elements: map[Element]OwnElement{}}
	var faults fault.List
	yamlfile.Read(t.Source, file, &faults, func(top yamlfile.Node) { s.read(t, top) })
	// Rules and terms are read once for each day on which they change, and give their faults each time.
	seen := map[fault.Fault]bool{}
	for _, f := range faults {
		if !seen[f] {
			s.faults.Add(f)
		}
		seen[f] = true
	}
	s.parsed[file] = t
	return t
}

func (s *shelf) read(t *Tariff, top yamlfile.Node) {
	t.ID = strings.ToLower(top.Need("id").Text())
	t.Name = cmp.Or(top.Get("name").Text(), t.ID)
	t.Jurisdiction = yamlfile.Word(top.Get("jurisdiction"), Interstate, Intrastate)
	base, rates := s.baseOf(t, top), top.Get("rates")
	if !top.Get("extends").Present() {
		top.Need("jurisdiction")
	}
	if !top.Get("extends").Present() && !top.Get("concurs_in").Present() {
		if top.Need("rates"); rates.Present() && len(rates.Items()) == 0 {
			rates.Fault("is empty", "give at least one rate")
		}
	}
	t.readElements(top.Get("elements"))
	t.readRates(rates)
	t.Charges = append(t.Charges, t.readCharges(top.Get("charges"))...)
	t.firstCharges = append(t.firstCharges, t.readCharges(top.Get("first_edition").Get("charges"))...)

	if base == nil {
		base = defaults()
		if original := s.builtIn[t.ID]; original != nil {
			t.catchUp(original, base)
		}
	}
	t.readVersions(top, base)
	t.first = t.firstEdition()
}

// baseOf returns the tariff that a file extends or concurs in, or nil, and takes over its rows.
func (s *shelf) baseOf(t *Tariff, top yamlfile.Node) *Tariff {
	extends, concurs := top.Get("extends"), top.Get("concurs_in")
	named := extends
	if concurs.Present() {
		named = concurs
	}
	if extends.Present() && concurs.Present() {
		concurs.Fault("is given beside extends", "keep one")
	}
	base := s.find(named, t)
	if base == nil {
		return nil
	}
	if extends.Present() {
		t.Jurisdiction = cmp.Or(t.Jurisdiction, base.Jurisdiction)
		t.Name = cmp.Or(top.Get("name").Text(), base.Name)
	}
	switch {
	case t.Jurisdiction == Interstate && base.Jurisdiction == Intrastate:
		named.Fault("an interstate tariff cannot build on a state one", "name an interstate tariff")
	case extends.Present() && t.Jurisdiction != base.Jurisdiction && base.Jurisdiction != "":
		named.Fault(base.ID+" is an "+string(base.Jurisdiction)+" tariff", "use concurs_in")
	}
	t.inherit(base)
	return base
}

// find returns the tariff that a file names, or nil. Its own id means the built-in tariff that it replaces.
func (s *shelf) find(named yamlfile.Node, from *Tariff) *Tariff {
	id := strings.ToLower(named.Text())
	switch file := s.fileOf[id]; {
	case !named.Present():
		return nil
	case file != "" && id != from.ID:
		base := s.parse(file)
		if base == nil {
			named.Fault(id+" builds on this tariff in turn", "let one of them give its own rates")
		}
		return base
	case s.builtIn[id] == nil:
		named.Fault("there is no other tariff "+fault.Quote(id), "add its file to tariffs/, or name a built-in one; 'tollgate tariffs' lists them")
	}
	return s.builtIn[id]
}

// inherit takes over another tariff's rows, which rank below the file's own.
func (t *Tariff) inherit(base *Tariff) {
	t.Elements, t.Warnings = maps.Clone(base.Elements), slices.Clone(base.Warnings)
	for _, r := range base.Rates {
		r.depth++
		t.Rates = append(t.Rates, r)
	}
	deeper := func(charges []Charge) (rows []Charge) {
		for _, c := range charges {
			c.depth++
			rows = append(rows, c)
		}
		return rows
	}
	t.Charges, t.firstCharges = deeper(base.Charges), deeper(base.firstCharges)
}
