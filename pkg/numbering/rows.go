package numbering

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"tollgate.example/tollgate/pkg/calendar"
)

// A Row places a prefix from its First day through its Last. A zero day is no limit.
type Row struct {
	Prefix      string
	Place       *Place
	First, Last calendar.Date
}

// A placing is one dated row of a prefix. They are chained from the latest back, since most calls are recent.
type placing struct {
	first, last    calendar.Date
	place, earlier uint32
}

const (
	dated   uint32        = 1 << 31
	forever calendar.Date = math.MaxInt32
)

func (p placing) row(t *Table, prefix string) Row {
	row := Row{Prefix: prefix, Place: t.places[p.place], First: p.first}
	if p.last != forever {
		row.Last = p.last
	}
	return row
}

// on returns the index of the place that a slot has on a day, or zero.
func (t *Table) on(slot uint32, day calendar.Date) uint32 {
	if slot < dated {
		return slot
	}
	// The placing at zero ends every chain: it starts before any day, and has no place.
	p := &t.placings[slot-dated]
	for p.first > day {
		p = &t.placings[p.earlier]
	}
	if day > p.last {
		return 0
	}
	return p.place
}

// AddRow is Add for some days. If the row shares a day with an earlier one, it is not added, and clash has
// that one's days. Only a row without dates may be given twice.
func (t *Table) AddRow(row Row) (clash Row, ok bool) {
	slot := t.slot(row.Prefix)
	if slot == nil {
		return clash, false
	}
	place := Place{State: row.Place.State}
	if len(row.Prefix) > 3 {
		place = *row.Place
		place.Exchange = true
	}
	added := placing{first: row.First, last: cmp.Or(row.Last, forever), place: t.index(place)}
	if row.First == 0 && row.Last == 0 && (*slot == 0 || *slot == added.place) {
		*slot = added.place
		return clash, true
	}
	if *slot != 0 && *slot < dated {
		return clash, false
	}
	var later uint32
	for added.earlier = *slot &^ dated; added.earlier != 0; added.earlier = t.placings[later].earlier {
		other := t.placings[added.earlier]
		if other.last < added.first {
			break
		}
		if other.first <= added.last {
			return other.row(t, ""), false
		}
		later = added.earlier
	}
	if i := uint32(len(t.placings)); later == 0 {
		*slot = dated | i
	} else {
		t.placings[later].earlier = i
	}
	t.placings = append(t.placings, added)
	return clash, true
}

// Changes returns the days on which some row comes into force or is first out of it, in order.
func (t *Table) Changes() []calendar.Date {
	days := map[calendar.Date]bool{}
	for _, p := range t.placings[1:] {
		days[p.first] = true
		if p.last != forever {
			days[p.last+1] = true
		}
	}
	delete(days, 0)
	return slices.Sorted(maps.Keys(days))
}

// Rows yields the rows of each area code in turn: its own, then its exchanges', then its blocks'. Those of
// one prefix come in order of days, and two that touch and give one place come as one.
func (t *Table) Rows(yield func(Row) bool) {
	var placings []placing
	for npa := range t.areas {
		each := func(slots []uint32) bool {
			for rest, slot := range slots {
				if slot == 0 {
					continue
				}
				// The leading 1 keeps the zeros after it.
				prefix := strconv.Itoa((1000+npa)*len(slots) + rest)[1:]
				placings = t.appendPlacings(placings[:0], slot)
				for _, p := range slices.Backward(placings) {
					if !yield(p.row(t, prefix)) {
						return false
					}
				}
			}
			return true
		}
		if !each(t.areas[npa:npa+1]) ||
			t.exchanges[npa] != nil && !each(t.exchanges[npa][:]) ||
			t.blocks[npa] != nil && !each(t.blocks[npa][:]) {
			return
		}
	}
}

// appendPlacings fills an empty list with a slot's placings, the latest first.
func (t *Table) appendPlacings(list []placing, slot uint32) []placing {
	if slot < dated {
		return append(list, placing{last: forever, place: slot})
	}
	for i := slot - dated; i != 0; i = t.placings[i].earlier {
		p := t.placings[i]
		if n := len(list) - 1; n >= 0 && list[n].place == p.place && list[n].first == p.last+1 {
			list[n].first = p.first
		} else {
			list = append(list, p)
		}
	}
	return list
}
