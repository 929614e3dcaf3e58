// Package numbering says where a telephone number is: its state, its local calling area, its local access and
// transport area (LATA), and its wireless major trading area (MTA).
package numbering

import (
	_ "embed"
	"encoding/binary"
	"io"
	"strings"

	"tollgate.example/tollgate/pkg/calendar"
)

// Abroad is the State of every place outside the US.
const Abroad = "abroad"

// A Place is where a number is. Only a place with Exchange set has more than its state.
type Place struct {
	State, LATA, LocalArea, MTA string
	// Exchange says that an NPA-NXX or thousands-block row placed the number.
	Exchange bool
}

// A Table maps prefixes to places. It is safe to read from many goroutines once filled.
type Table struct {
	// A prefix's slot indexes places or, with the dated bit, placings. Zero is no place, so that an
	// empty array is an empty table.
	places    []*Place
	placings  []placing
	indexes   map[Place]uint32
	last      uint32
	builtIn   [1000]uint32
	areas     [1000]uint32
	exchanges [1000]*[1000]uint32
	blocks    [1000]*[10000]uint32
}

//go:embed area_codes.txt
var areaCodes string

// NewTable returns a table that knows the area codes in service.
func NewTable() *Table {
	t := &Table{places: []*Place{nil}, placings: []placing{{}}, indexes: map[Place]uint32{}}
	for line := range strings.Lines(areaCodes) {
		if fields := strings.Fields(line); fields[0] != "#" {
			for _, npa := range fields[1:] {
				t.builtIn[value(npa)] = t.index(Place{State: fields[0]})
			}
		}
	}
	return t
}

var abroad = &Place{State: Abroad}

// IsState reports whether code is that of a US state, district or territory.
func IsState(code string) bool {
	return len(code) == 2 && states[code]
}

var states = func() map[string]bool {
	states := map[string]bool{}
	for line := range strings.Lines(areaCodes) {
		first, _, _ := strings.Cut(line, " ")
		states[first] = true
	}
	return states
}()

func (t *Table) index(p Place) uint32 {
	// The blocks of an exchange come together, and are mostly in one place.
	if last := t.places[t.last]; last != nil && *last == p {
		return t.last
	}
	i, ok := t.indexes[p]
	if !ok {
		// The strings may be parts of a large buffer.
		p.State, p.LATA, p.LocalArea, p.MTA = strings.Clone(p.State), strings.Clone(p.LATA), strings.Clone(p.LocalArea), strings.Clone(p.MTA)
		i = uint32(len(t.places))
		t.places = append(t.places, new(p))
		t.indexes[p] = i
	}
	t.last = i
	return i
}

// Add places a prefix on every day: an NPA (3 digits), an NPA-NXX (6) or a thousands block (7).
// It reports false if the prefix is none of those, or is already placed elsewhere.
func (t *Table) Add(prefix string, p Place) bool {
	_, ok := t.AddRow(Row{Prefix: prefix, Place: &p})
	return ok
}

// slot returns where the table keeps a prefix, or nil if it is not one.
func (t *Table) slot(prefix string) *uint32 {
	if len(prefix) < 3 || !allDigits(prefix) {
		return nil
	}
	switch npa := value(prefix[:3]); len(prefix) {
	case 3:
		return &t.areas[npa]
	case 6:
		if t.exchanges[npa] == nil {
			t.exchanges[npa] = new([1000]uint32)
		}
		return &t.exchanges[npa][value(prefix[3:])]
	case 7:
		if t.blocks[npa] == nil {
			t.blocks[npa] = new([10000]uint32)
		}
		return &t.blocks[npa][value(prefix[3:])]
	}
	return nil
}

// Place returns where a number is by the rows that have no end, or nil if it cannot be placed.
// Seven digits take homeNPA.
func (t *Table) Place(number, homeNPA string) *Place { return t.PlaceOn(number, homeNPA, forever) }

// PlaceOn is Place by the rows in force on a day.
func (t *Table) PlaceOn(number, homeNPA string, day calendar.Date) *Place {
	if isInternational(number) {
		return abroad
	}
	npa, local := split(number)
	if npa == "" {
		npa = homeNPA
	}
	if npa == "" || local == "" {
		return nil
	}
	return t.lookUp(value(npa), value(local[:3]), value(local[:4]), day)
}

// PlaceJIP is Place for a jurisdiction information parameter, which is usually just an NPA-NXX.
func (t *Table) PlaceJIP(jip, homeNPA string) *Place { return t.PlaceJIPOn(jip, homeNPA, forever) }

// PlaceJIPOn is PlaceJIP by the rows in force on a day.
func (t *Table) PlaceJIPOn(jip, homeNPA string, day calendar.Date) *Place {
	if six := strings.TrimPrefix(jip, "+1"); len(six) == 6 && allDigits(six) {
		return t.lookUp(value(six[:3]), value(six[3:]), -1, day)
	}
	return t.PlaceOn(jip, homeNPA, day)
}

func (t *Table) lookUp(npa, nxx, block int, day calendar.Date) *Place {
	if isTollFreeNPA(npa) {
		return nil
	}
	if blocks := t.blocks[npa]; blocks != nil && block >= 0 {
		if i := t.on(blocks[block], day); i != 0 {
			return t.places[i]
		}
	}
	if exchanges := t.exchanges[npa]; exchanges != nil {
		if i := t.on(exchanges[nxx], day); i != 0 {
			return t.places[i]
		}
	}
	if i := t.on(t.areas[npa], day); i != 0 {
		return t.places[i]
	}
	return t.places[t.builtIn[npa]]
}

// All yields each prefix that has a row with no end, in order, with that row's place.
func (t *Table) All(yield func(prefix string, p *Place) bool) {
	for row := range t.Rows {
		if row.Last == 0 && !yield(row.Prefix, row.Place) {
			return
		}
	}
}

// Digest writes the table's content to a hash, whatever order it was added in.
func (t *Table) Digest(w io.Writer) {
	_, _ = io.WriteString(w, areaCodes)
	var line []byte
	for row := range t.Rows {
		line = binary.AppendVarint(line[:0], int64(row.First))
		line = binary.AppendVarint(line, int64(row.Last))
		for _, field := range [...]string{row.Prefix, row.Place.State, row.Place.LATA, row.Place.LocalArea, row.Place.MTA} {
			line = append(append(line, field...), 0)
		}
		_, _ = w.Write(line)
	}
}
