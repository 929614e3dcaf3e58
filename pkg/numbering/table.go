// Package numbering places telephone numbers: in a state, a LATA, a local area and an MTA.
package numbering

import (
	_ "embed"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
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
	// Prefixes index places. Zero is no place, so that an empty array is an empty table.
	places    []*Place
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
	t := &Table{places: []*Place{nil}, indexes: map[Place]uint32{}}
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

// Add places a prefix: an NPA (3 digits), an NPA-NXX (6) or a thousands block (7).
// It reports false if the prefix is none of those, or is already placed elsewhere.
func (t *Table) Add(prefix string, p Place) bool {
	if len(prefix) < 3 || !allDigits(prefix) {
		return false
	}
	npa := value(prefix[:3])
	var slot *uint32
	switch len(prefix) {
	case 3:
		slot, p = &t.areas[npa], Place{State: p.State}
	case 6:
		if t.exchanges[npa] == nil {
			t.exchanges[npa] = new([1000]uint32)
		}
		slot, p.Exchange = &t.exchanges[npa][value(prefix[3:])], true
	case 7:
		if t.blocks[npa] == nil {
			t.blocks[npa] = new([10000]uint32)
		}
		slot, p.Exchange = &t.blocks[npa][value(prefix[3:])], true
	default:
		return false
	}
	i := t.index(p)
	if *slot != 0 && *slot != i {
		return false
	}
	*slot = i
	return true
}

// Place returns where a number is, or nil if it cannot be placed. Seven digits take homeNPA.
func (t *Table) Place(number, homeNPA string) *Place {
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
	return t.lookUp(value(npa), value(local[:3]), value(local[:4]))
}

// PlaceJIP is Place for a jurisdiction information parameter, which is usually just an NPA-NXX.
func (t *Table) PlaceJIP(jip, homeNPA string) *Place {
	if six := strings.TrimPrefix(jip, "+1"); len(six) == 6 && allDigits(six) {
		return t.lookUp(value(six[:3]), value(six[3:]), -1)
	}
	return t.Place(jip, homeNPA)
}

func (t *Table) lookUp(npa, nxx, block int) *Place {
	if isTollFreeNPA(npa) {
		return nil
	}
	if blocks := t.blocks[npa]; blocks != nil && block >= 0 && blocks[block] != 0 {
		return t.places[blocks[block]]
	}
	if exchanges := t.exchanges[npa]; exchanges != nil && exchanges[nxx] != 0 {
		return t.places[exchanges[nxx]]
	}
	if i := t.areas[npa]; i != 0 {
		return t.places[i]
	}
	return t.places[t.builtIn[npa]]
}

// All yields each prefix that was added, in order, with its place.
func (t *Table) All(yield func(prefix string, p *Place) bool) {
	t.walk(func(prefix, digits int, i uint32) bool {
		return yield(fmt.Sprintf("%0*d", digits, prefix), t.places[i])
	})
}

// Digest writes the table's content to a hash, whatever order it was added in.
func (t *Table) Digest(w io.Writer) {
	_, _ = io.WriteString(w, areaCodes)
	var row []byte
	t.walk(func(prefix, digits int, i uint32) bool {
		p := t.places[i]
		row = binary.AppendUvarint(row[:0], uint64(prefix*10+digits))
		for _, field := range [...]string{p.State, p.LATA, p.LocalArea, p.MTA} {
			row = append(append(row, field...), 0)
		}
		_, _ = w.Write(row)
		return true
	})
}

func (t *Table) walk(yield func(prefix, digits int, i uint32) bool) {
	for npa := range t.areas {
		each := func(slots []uint32, digits int) bool {
			for rest, i := range slots {
				if i != 0 && !yield(npa*len(slots)+rest, digits, i) {
					return false
				}
			}
			return true
		}
		if !each(t.areas[npa:npa+1], 3) ||
			t.exchanges[npa] != nil && !each(t.exchanges[npa][:], 6) ||
			t.blocks[npa] != nil && !each(t.blocks[npa][:], 7) {
			return
		}
	}
}
