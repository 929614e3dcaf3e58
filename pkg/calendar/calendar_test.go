package calendar

import (
	"testing"
	"time"
)

func day(t *testing.T, text string) Date {
	t.Helper()
	d, err := ParseDate(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func zone(t *testing.T, name string) *time.Location {
	t.Helper()
	z, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return z
}

func days(p Period) string { return p.First.String() + " " + p.Last.String() }

func TestDatesAsText(t *testing.T) {
	for text, valid := range map[string]bool{
		"2024-02-29": true, "1969-12-31": true, "0001-01-01": true, "9999-12-31": true, "": true,
		"2023-02-29": false, "2024-3-1": false, "03/01/2024": false, "2024-03-01T00:00:00Z": false,
	} {
		d := Date(1)
		if err := d.UnmarshalText([]byte(text)); (err == nil) != valid {
			t.Errorf("%q: %v", text, err)
		}
		if again, _ := d.MarshalText(); valid && (string(again) != text || (d == 0) != (text == "")) {
			t.Errorf("%q is day %d, written %q", text, d, again)
		}
	}
}

func TestOfGoesByTheTimesOwnZone(t *testing.T) {
	at := time.Date(2024, 3, 1, 4, 59, 59, 0, time.UTC)
	for name, want := range map[string]string{"UTC": "2024-03-01", "America/New_York": "2024-02-29", "Pacific/Guam": "2024-03-01"} {
		if got := Of(at.In(zone(t, name))).String(); got != want {
			t.Errorf("in %s it is %s, want %s", name, got, want)
		}
	}
}

func TestAddMonths(t *testing.T) {
	for _, c := range []struct {
		from   string
		months int
		want   string
	}{
		{"2024-01-15", 1, "2024-02-15"}, {"2024-01-31", 1, "2024-02-29"}, {"2023-01-31", 1, "2023-02-28"},
		{"2024-03-31", -1, "2024-02-29"}, {"2024-02-29", 12, "2025-02-28"}, {"2024-01-01", -13, "2022-12-01"}, {"2024-05-31", 0, "2024-05-31"},
	} {
		if got := day(t, c.from).AddMonths(c.months).String(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestStart(t *testing.T) {
	for _, c := range []struct{ zone, day, want string }{
		{"America/New_York", "2024-03-10", "2024-03-10T05:00:00Z"},
		{"America/New_York", "2024-03-11", "2024-03-11T04:00:00Z"},
		{"America/New_York", "2024-11-04", "2024-11-04T05:00:00Z"},
		// Havana skips midnight in spring, and has it twice in autumn.
		{"America/Havana", "2024-03-10", "2024-03-10T05:00:00Z"},
		{"America/Havana", "2024-11-03", "2024-11-03T04:00:00Z"},
	} {
		if got := day(t, c.day).Start(zone(t, c.zone)).UTC().Format(time.RFC3339); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestParsePeriod(t *testing.T) {
	for text, want := range map[string]string{
		"2024-02": "2024-02-01 2024-02-29", "2100-02": "2100-02-01 2100-02-28", "2023-12": "2023-12-01 2023-12-31",
		"2024-13": "", "2024-3": "", "2024-03-01": "", "": "",
	} {
		p, err := ParsePeriod(text)
		if (err != nil) != (want == "") || err == nil && (days(p) != want || p.String() != text) {
			t.Errorf("%q: got %s, %v", text, days(p), err)
		}
	}
}

func TestPeriodsOnABillDay(t *testing.T) {
	for _, c := range []struct {
		billDay, add int
		want         string
	}{
		{1, 0, "2024-01-01 2024-01-31"}, {1, 1, "2024-02-01 2024-02-29"}, {15, 0, "2024-01-15 2024-02-14"},
		{28, 1, "2024-02-28 2024-03-27"}, {28, -1, "2023-12-28 2024-01-27"}, {2, 13, "2025-02-02 2025-03-01"},
	} {
		p := MonthOf(On(2024, 1, 20)).OnBillDay(c.billDay).Add(c.add)
		if days(p) != c.want || p.BillDate() != p.Add(1).First {
			t.Errorf("%+v: got %s, billed on %s", c, days(p), p.BillDate())
		}
		other := p.Add(7)
		for d, want := range map[Date]Period{p.First - 1: p.Add(-1), p.First: p, p.Last: p, p.Last + 1: p.Add(1)} {
			if got := other.Holding(d); got != want || p.Contains(d) != (want == p) {
				t.Errorf("%+v: %s is held by %s", c, d, days(got))
			}
		}
	}
}

func TestBoundsFollowClockChanges(t *testing.T) {
	for month, hours := range map[time.Month]time.Duration{time.March: 31*24 - 1, time.April: 30 * 24, time.November: 30*24 + 1} {
		if start, end := MonthOf(On(2024, month, 9)).Bounds(zone(t, "America/Chicago")); end.Sub(start) != hours*time.Hour {
			t.Errorf("%s lasts %s", month, end.Sub(start))
		}
	}
}
