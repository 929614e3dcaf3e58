// Package calendar has the days and billing periods that tariffs speak in.
package calendar

import (
	"fmt"
	"time"
)

// A Date is a day on the calendar, in no time zone. Dates compare with < and differ by days;
// the zero Date means none.
type Date int32

const (
	secondsPerDay = 24 * 60 * 60
	// unixEpoch is 1970-01-01, counted so that every real date is above zero.
	unixEpoch Date = 719163
)

// On returns the given day. Like time.Date, it carries a month or day that is out of range.
func On(year int, month time.Month, day int) Date {
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// Of returns the day that t falls on in its own zone.
func Of(t time.Time) Date { return On(t.Date()) }

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a date in the form 2024-03-01", text)
	}
	return Of(t), nil
}

// Time returns the day's midnight in UTC, for its year, month, day and weekday.
func (d Date) Time() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// AddMonths returns the same day of a later or earlier month, or that month's last if it is shorter.
func (d Date) AddMonths(months int) Date {
	year, month, day := d.Time().Date()
	month += time.Month(months)
	return min(On(year, month, day), On(year, month+1, 0))
}

// Start returns the day's first instant in a zone.
func (d Date) Start(zone *time.Location) time.Time {
	year, month, day := d.Time().Date()
	start := time.Date(year, month, day, 0, 0, 0, 0, zone)
	if Of(start) < d {
		// Midnight was skipped by a clock change.
		_, start = start.ZoneBounds()
	}
	return start
}

func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText writes YYYY-MM-DD, or nothing for the zero Date.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = 0
		return nil
	}
	*d, err = ParseDate(string(text))
	return err
}
