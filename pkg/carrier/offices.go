package carrier

import (
	"math/big"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

const officesFile = "offices.csv"

// An Office is a switch: a tandem or an end office.
type Office struct {
	CLLI     string
	Tandem   bool
	Owner    tariff.Owner
	State    string
	ILECArea string
	HomeNPA  string
	// Zone is that of its clock; nil means the company's.
	Zone *time.Location

	// v and h are its grid coordinates, if located.
	v, h    int64
	located bool
	groups  map[string]*TrunkGroup
	peers   []peer
}

// Office returns the office with an upper-case CLLI, or nil.
func (f *Folder) Office(clli string) *Office { return f.offices[clli] }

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
		Optional: []string{"v", "h", "ilec_area", "home_npa", "time_zone"},
	}
	l.readSheet(officesFile, required, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		o := &Office{
			CLLI:     strings.ToUpper(readID(row, "clli")),
			Tandem:   row.Word("type", "tandem", "end_office") == "tandem",
			Owner:    tariff.Owner(row.Word("owner", string(tariff.Company), string(tariff.Affiliate), string(tariff.Other))),
			State:    readState(row),
			ILECArea: strings.ToLower(readID(row, "ilec_area")),
			HomeNPA:  row.Text("home_npa"),
			v:        row.Int("v", 99999),
			h:        row.Int("h", 99999),
			located:  row.Text("v") != "" || row.Text("h") != "",
			groups:   map[string]*TrunkGroup{},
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
		if l.offices[o.CLLI] != nil {
			row.Fault("clli", o.CLLI+" is listed twice", "keep one row")
		} else if o.CLLI != "" {
			l.offices[o.CLLI] = o
			l.Offices = append(l.Offices, o)
		}
	})
}

// office returns the office that a cell names, or nil.
func (l *loader) office(row *sheet.Row, column string) *Office {
	o := l.Office(row.Code(column))
	if o == nil && row.Text(column) != "" {
		l.notIn(row, column, officesFile)
	}
	return o
}
