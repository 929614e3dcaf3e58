package carrier

import (
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/text"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// An Outage is a time for which a facility was out of service, and which earns a credit.
type Outage struct {
	// From and To are in the company's zone.
	From, To time.Time
	// Surrendered says that the customer gave the service up because the company asked.
	Surrendered bool
	// Requested is the day the customer asked for the credit; zero if not recorded.
	Requested calendar.Date
	// Ticket is shared by outages with a common cause.
	Ticket string
	Line   int64
}

func (l *loader) readOutages() {
	layout := sheet.Layout{Required: []string{"facility", "from", "to"}, Optional: []string{"kind", "requested", "ticket"}}
	l.readSheet("outages.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		f := l.facility(row)
		o := Outage{
			From: l.readTime(row, "from"), To: l.readTime(row, "to"), Requested: readDay(row, "requested"),
			Surrendered: row.Word("kind", "interruption", "surrender") == "surrender", Ticket: readID(row, "ticket"), Line: row.Line,
		}
		switch {
		case !row.OK() || f == nil:
		case !o.To.After(o.From):
			row.Fault("to", "is not after from", "give the time that service was restored")
		case !f.Covers(calendar.Of(o.From)) || !f.Covers(calendar.Of(o.To.Add(-1))):
			row.Fault("from", f.ID+" was not in service for all of this time", "mend the times, or its start and end in "+facilitiesFile)
		default:
			f.Outages = append(f.Outages, o)
		}
	})
}

// readTime reads an instant. One with no offset is on the company's clock.
func (l *loader) readTime(row *sheet.Row, column string) time.Time {
	const fix = "write it like 2024-03-05 14:30, or 2024-03-05T14:30:00-05:00"
	zone, cell := l.Company.Zone, row.Text(column)
	if zone == nil {
		zone = time.UTC // the settings are at fault, and say so
	}
	stamp, err := text.ParseTime(cell)
	if err == nil {
		row.Date(column) // for its warning of a day and month that could be the other way round
	}
	wall := stamp.Wall
	switch {
	case cell == "":
		return time.Time{}
	case err != nil:
		row.Fault(column, fault.Quote(cell)+" "+err.Error(), fix)
		return time.Time{}
	case !stamp.HasClock:
		row.Fault(column, fault.Quote(cell)+" has no time of day", fix)
	case wall.Year() < 1980 || wall.Year() > 2099:
		row.Fault(column, fault.Quote(cell)+" is not between 1980 and 2099", "mend the year")
	case stamp.Zoned, stamp.Label == "UTC", stamp.Label == "GMT":
		return wall.Add(-time.Duration(stamp.Offset) * time.Second).In(zone)
	}
	// A clock change gives a time of day two instants, or none.
	var found []time.Time
	for _, near := range []time.Time{wall.AddDate(0, 0, -1), wall.AddDate(0, 0, 1)} {
		_, offset := near.In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if label, then := t.Zone(); then == offset && (stamp.Label == "" || stamp.Label == label) && (found == nil || !found[0].Equal(t)) {
			found = append(found, t)
		}
	}
	if len(found) != 1 {
		row.Fault(column, fault.Quote(cell)+" is not one instant in "+zone.String(), "add its offset, as in 2024-11-03T01:30:00-05:00")
		return time.Time{}
	}
	return found[0]
}
