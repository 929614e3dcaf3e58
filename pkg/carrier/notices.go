package carrier

import (
	"fmt"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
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
			for _, part := range g.History() {
				part.Notices = append(part.Notices, n)
			}
			if row.OK() {
				l.warnOfNotice(g, n)
			}
		}
	})
}

// warnOfNotice doubts a notice that could charge a customer who was never sent it.
func (l *loader) warnOfNotice(g *TrunkGroup, n Notice) {
	told := g.On(n.Notified)
	if told == nil {
		l.Warnings.Add(fault.Fault{File: NoticesFile, Line: n.Line, Field: "notified",
			Problem: fmt.Sprintf("%s is not in force on %s", g, n.Notified), Fix: "mend the date here or in " + trunkGroupsFile})
		return
	}
	for _, later := range g.History() {
		open := later.Start > n.Notified && (n.Ordered == 0 || later.Start < n.Ordered)
		if open && later.Customer != nil && later.Customer.ID != told.customerID() {
			l.Warnings.Add(fault.Fault{File: NoticesFile, Line: n.Line, Field: "ordered",
				Problem: fmt.Sprintf("this notice is still open when %s passes to %s on %s, so it goes on charging for overflows",
					g, later.Customer.ID, later.Start),
				Fix: "to end it, give that day under ordered"})
			return
		}
	}
}
