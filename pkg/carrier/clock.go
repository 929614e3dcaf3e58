package carrier

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// Zone returns the zone of a switch's clock: its office's own, or else the company's. For a switch whose rows
// give different zones, it is one that follows each of them in turn.
func (f *Folder) Zone(clli string) *time.Location {
	if s := f.offices[clli]; s != nil {
		return s.clock
	}
	return f.Company.Zone
}

func (l *loader) setClocks() {
	for _, o := range l.Offices {
		var settings []clockSetting
		for _, row := range o.site.rows {
			zone := cmp.Or(row.Zone, l.Company.Zone)
			if len(settings) == 0 {
				settings = append(settings, clockSetting{cdr.Earliest.Time(), zone})
			} else if zone.String() != settings[len(settings)-1].zone.String() {
				settings = append(settings, clockSetting{row.Start.Start(l.Company.Zone), zone})
			}
		}
		var err error
		if o.site.clock, err = joinZones(settings); err != nil {
			l.faults.Add(fault.Fault{File: officesFile, Line: o.line, Field: "time_zone",
				Problem: "its zones cannot be joined: " + err.Error(), Fix: "give it fewer"})
		}
	}
}

// A clockSetting is the zone that a clock keeps from an instant on.
type clockSetting struct {
	from time.Time
	zone *time.Location
}

// joinZones makes one zone of several, so that a reader of local times takes a clock that was reset as it
// takes daylight saving. Package time builds such a zone only from the layout of a zoneinfo file.
func joinZones(settings []clockSetting) (*time.Location, error) {
	if len(settings) == 1 {
		return settings[0].zone, nil
	}
	type offset struct {
		label   string
		seconds int
	}
	var offsets []offset
	var names []string
	var instants, indexes []byte
	for i, s := range settings {
		names = append(names, s.zone.String())
		until := cdr.Latest.Time()
		if i+1 < len(settings) {
			until = settings[i+1].from
		}
		for at := s.from.In(s.zone); !at.IsZero() && at.Before(until); at = nextChange(at) {
			var o offset
			if o.label, o.seconds = at.Zone(); !slices.Contains(offsets, o) {
				offsets = append(offsets, o)
			}
			instants = binary.BigEndian.AppendUint64(instants, uint64(at.Unix()))
			indexes = append(indexes, byte(slices.Index(offsets, o)))
		}
	}
	var types, labels []byte
	for _, o := range offsets {
		if len(labels) > 255 {
			return nil, fmt.Errorf("they have %d offsets", len(offsets))
		}
		types = append(binary.BigEndian.AppendUint32(types, uint32(o.seconds)), 0, byte(len(labels)))
		labels = append(append(labels, o.label...), 0)
	}
	header := func(counts ...int) []byte {
		h := append([]byte("TZif2"), make([]byte, 15+3*4)...)
		for _, count := range counts {
			h = binary.BigEndian.AppendUint32(h, uint32(count))
		}
		return h
	}
	// The first header is that of the 32-bit part, which is left empty.
	file := slices.Concat(header(0, 0, 0), header(len(indexes), len(offsets), len(labels)), instants, indexes, types, labels)
	return time.LoadLocationFromTZData(strings.Join(names, ", then "), file)
}

// nextChange returns when the offset of an instant's zone may next change, or the zero time for never.
func nextChange(at time.Time) time.Time {
	_, end := at.ZoneBounds()
	if !end.IsZero() && !end.After(at) {
		// Where a zone is given by a yearly rule, package time ends a leap year a day early.
		return at.Add(24 * time.Hour)
	}
	return end
}
