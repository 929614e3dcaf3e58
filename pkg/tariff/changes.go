package tariff

import "tollgate.example/tollgate/pkg/calendar"

// A change is the tariff as it stands from a day on.
type change struct {
	from   calendar.Date
	tariff *Tariff
}

// On returns the tariff with the rules and terms in force on a day. Its rates and charges are those of every day.
func (t *Tariff) On(day calendar.Date) *Tariff {
	inForce := t
	for _, c := range t.changes {
		if c.from <= day {
			inForce = c.tariff
		}
	}
	return inForce
}

// Changes returns the days on which the tariff's rules or terms change, in order. On(0) is the tariff before the first.
func (t *Tariff) Changes() (days []calendar.Date) {
	for _, c := range t.changes {
		if c.from != 0 {
			days = append(days, c.from)
		}
	}
	return days
}
