package carrier

import (
	"math/big"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

const officesFile = "offices.csv"

// An Office is a switch, a tandem or an end office, as one row of offices.csv has it.
type Office struct {
	CLLI     string
	Tandem   bool
	Owner    tariff.Owner
	State    string
	ILECArea string
	HomeNPA  string
	// Zone is that of its clock; nil means the company's.
	Zone *time.Location
	// RateZone is the zone that a tariff's rates may be narrowed by.
	RateZone string
	// Prefixes are the digits that the numbers of a remote office start with.
	Prefixes []string
	Span

	// v and h are its grid coordinates, if located.
	v, h     int64
	located  bool
	line     int64
	site     *site
	hostCLLI string
	host     *site
}

// A site is what all the rows of one office share.
type site struct {
	history[*Office]
	// groups holds each one by its id as it is spelled, and in lower case.
	groups  map[string]*history[*TrunkGroup]
	peers   []peer
	remotes []*Office
	clock   *time.Location
}

// Office returns the latest row of the office with an upper-case CLLI, or nil.
func (f *Folder) Office(clli string) *Office {
	if s := f.offices[clli]; s != nil {
		return s.latest()
	}
	return nil
}

// On returns the office's row that is in force on a day, or nil. The office may be nil.
func (o *Office) On(day calendar.Date) *Office {
	if o == nil {
		return nil
	}
	return o.site.on(day)
}

// AsOf is On for a day on which the office need not be in force: it falls back on the last row before
// the day, or else the first.
func (o *Office) AsOf(day calendar.Date) *Office {
	if o == nil {
		return nil
	}
	return o.site.asOf(day)
}

// History returns all the office's rows, in order of day. The list must not be changed.
func (o *Office) History() []*Office { return o.site.rows }

// milesTo returns the airline miles between two located offices, with both of the tariffs' round-ups.
func (o *Office) milesTo(far *Office) int64 {
	dv, dh := o.v-far.v, o.h-far.h
	square := (dv*dv + dh*dh + 9) / 10
	miles := new(big.Int).Sqrt(big.NewInt(square)).Int64()
	if miles*miles < square {
		miles++
	}
	return miles
}

func (l *loader) readOffices() {
	layout := sheet.Layout{
		Required: []string{"clli", "type", "owner", "state"},
		Optional: []string{"v", "h", "ilec_area", "home_npa", "time_zone", "zone", "host", "prefixes", "start", "end"},
	}
	var remotes []*Office
	l.readSheet(officesFile, required, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		o := &Office{
			CLLI:     strings.ToUpper(readID(row, "clli")),
			Tandem:   row.Word("type", "tandem", "end_office") == "tandem",
			Owner:    tariff.Owner(row.Word("owner", string(tariff.Company), string(tariff.Affiliate), string(tariff.Other))),
			State:    readState(row),
			ILECArea: strings.ToLower(readID(row, "ilec_area")),
			HomeNPA:  text.Whole(row.Text("home_npa")),
			v:        row.Int("v", 99999),
			h:        row.Int("h", 99999),
			located:  row.Text("v") != "" || row.Text("h") != "",
			RateZone: strings.ToLower(text.Whole(readID(row, "zone"))),
			Prefixes: readPrefixes(row),
			line:     row.Line,
			hostCLLI: row.Code("host"),
		}
		if o.located {
			row.Need("v", "h")
		}
		if o.HomeNPA != "" && (len(o.HomeNPA) != 3 || !text.Digits(o.HomeNPA)) {
			row.Fault("home_npa", fault.Quote(o.HomeNPA)+" is not an area code", "give three digits")
		}
		if name := row.Text("time_zone"); name != "" {
			var ok bool
			if o.Zone, ok = loadZone(name); !ok {
				row.Fault("time_zone", fault.Quote(name)+" is not a time zone", zoneFix)
			}
		}
		if l.addOffice(row, o) && o.hostCLLI != "" {
			remotes = append(remotes, o)
		}
	})
	for i, first := range l.Offices {
		l.Offices[i] = first.site.latest()
	}
	for _, o := range remotes {
		l.linkRemote(o)
	}
}

func (l *loader) addOffice(row *sheet.Row, o *Office) (added bool) {
	var dated bool
	o.Span, dated = l.readDays(row)
	o.site = l.offices[o.CLLI]
	switch {
	case o.CLLI == "", o.site != nil && !dated:
		return false
	case o.site == nil:
		o.site = &site{groups: map[string]*history[*TrunkGroup]{}}
		l.offices[o.CLLI] = o.site
		l.Offices = append(l.Offices, o)
	}
	other, added := o.site.add(o)
	if !added {
		faultOverlap(row, "clli", o.CLLI, o.Span, other.Span, other.line)
	}
	return added
}

// office returns the latest row of the office that a cell names, or nil.
func (l *loader) office(row *sheet.Row, column string) *Office {
	o := l.Office(row.Code(column))
	if o == nil && row.Text(column) != "" {
		l.notIn(row, column, officesFile)
	}
	return o
}
