package notice

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/blocking"
)

// A column of the list. Only those with a title are in the table; CSV has them all.
type column struct {
	name, title string
	cell        func(*blocking.Status) string
}

func columns(zone *time.Location) []column {
	return []column{
		{"switch", "SWITCH", func(s *blocking.Status) string { return s.Group.Switch.CLLI }},
		{"trunk_group", "GROUP", func(s *blocking.Status) string { return s.Group.ID }},
		{"customer", "CUSTOMER", func(s *blocking.Status) string {
			if s.Group.Customer == nil {
				return ""
			}
			return s.Group.Customer.ID
		}},
		{"state", "STATE", func(s *blocking.Status) string { return string(s.State) }},
		{"notified", "NOTIFIED", func(s *blocking.Status) string { return s.Notice.Notified.String() }},
		{"ordered", "", func(s *blocking.Status) string { return s.Notice.Ordered.String() }},
		{"chargeable_from", "", func(s *blocking.Status) string { return s.ChargeFrom.String() }},
		{"days_left", "DAYS LEFT", func(s *blocking.Status) string {
			return when(s.State == blocking.Sent || s.State == blocking.Waiting, strconv.Itoa(s.DaysLeft))
		}},
		{"excessive_hours", "EVIDENCE HOURS", func(s *blocking.Status) string { return count(int64(len(s.Evidence))) }},
		{"trunks", "TRUNKS", func(s *blocking.Status) string { return count(s.Group.Trunks) }},
		{"trunks_needed", "", func(s *blocking.Status) string { _, trunks, _ := s.Needed(); return count(trunks) }},
		{"capacity_minutes", "", func(s *blocking.Status) string { return when(s.Limit.CapacityMS > 0, s.Limit.Minutes().String()) }},
		{"busy_hour", "BUSY HOUR", busy(func(h blocking.Hour) string { return h.Start.In(zone).Format("2006-01-02 15:04") })},
		{"busy_hour_minutes", "", busy(func(h blocking.Hour) string { return h.Minutes().String() })},
		{"busy_hour_erlangs", "ERLANGS", busy(func(h blocking.Hour) string { return fmt.Sprintf("%.1f", h.Erlangs()) })},
		{"busy_hour_blocking_percent", "BLOCKED %", busy(func(h blocking.Hour) string { return fmt.Sprintf("%.1f", 100*h.Blocking()) })},
		{"busy_hour_peak_trunks", "", busy(func(h blocking.Hour) string { return count(h.Peak) })},
		{"charged_overflows", "CHARGED CALLS", func(s *blocking.Status) string { return count(s.Charged) }},
		{"charges", "CHARGES", func(s *blocking.Status) string {
			return when(s.Charged > 0 || s.State == blocking.Chargeable, s.Charges.StringFixed(2))
		}},
		{"warnings", "", func(s *blocking.Status) string { return strings.Join(s.Warnings, ". ") }},
	}
}

func when(shown bool, text string) string {
	if !shown {
		return ""
	}
	return text
}

func count(n int64) string { return when(n > 0, strconv.FormatInt(n, 10)) }

func busy(cell func(blocking.Hour) string) func(*blocking.Status) string {
	return func(s *blocking.Status) string { return when(!s.Busy.Start.IsZero(), cell(s.Busy)) }
}

// WriteTable lists statuses for a terminal.
func WriteTable(w io.Writer, statuses []blocking.Status, zone *time.Location) error {
	titled := slices.DeleteFunc(columns(zone), func(c column) bool { return c.title == "" })
	table := make(terminal.Table, 1+len(statuses))
	for _, c := range titled {
		table[0] = append(table[0], c.title)
		for i := range statuses {
			table[1+i] = append(table[1+i], cmp.Or(c.cell(&statuses[i]), "-"))
		}
	}
	return table.WriteText(w)
}

// WriteCSV lists statuses for a spreadsheet.
func WriteCSV(w io.Writer, statuses []blocking.Status, zone *time.Location) error {
	row := func(cell func(column) string) (cells []string) {
		for _, c := range columns(zone) {
			cells = append(cells, cell(c))
		}
		return cells
	}
	out := sheet.NewWriter(w, row(func(c column) string { return c.name })...)
	for _, s := range statuses {
		out.Row(row(func(c column) string { return c.cell(&s) })...)
	}
	return out.Flush()
}
