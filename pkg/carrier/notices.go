package carrier

import (
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
)

// A Notice told a customer that its trunk group blocks too many calls.
type Notice struct {
	Notified calendar.Date
	// Ordered is the day the customer ordered more capacity; zero if it has not.
	Ordered calendar.Date
	Line    int64
}

// Chargeable reports whether the notice lets an overflow on a day be charged, given the days that
// the tariff allows for an order.
func (n Notice) Chargeable(day calendar.Date, noticeDays int) bool {
	return day > n.Notified+calendar.Date(noticeDays) && (n.Ordered == 0 || day < n.Ordered)
}

// NoticesFile is the file of the folder that holds the notices.
const NoticesFile = "blocking_notices.csv"

var noticesLayout = sheet.Layout{Required: []string{"switch", "trunk_group", "notified"}, Optional: []string{"ordered"}}

// AddNotice returns the content of NoticesFile, which may be empty, with a notice added.
func AddNotice(file []byte, g *TrunkGroup, notified calendar.Date) ([]byte, error) {
	return sheet.Append(file, NoticesFile, noticesLayout,
		map[string]string{"switch": g.Switch.CLLI, "trunk_group": g.ID, "notified": notified.String()})
}

func (l *loader) readNotices() {
	l.readSheet(NoticesFile, optional, noticesLayout, func(row *sheet.Row) {
		row.Need(noticesLayout.Required...)
		n := Notice{Notified: row.Date("notified"), Ordered: row.Date("ordered"), Line: row.Line}
		if n.Ordered != 0 && n.Ordered < n.Notified {
			row.Fault("ordered", "is before the notice", "give the day of the order that answered this notice, or leave it empty")
		}
		if g := l.trunkGroup(row, l.office(row, "switch")); g != nil {
			g.Notices = append(g.Notices, n)
		}
	})
}
