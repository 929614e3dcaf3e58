package calendar

import (
	"fmt"
	"time"
)

// A Period is the days that one bill covers, from First through Last.
type Period struct {
	First, Last Date
}

// ParsePeriod reads a calendar month, YYYY-MM.
func ParsePeriod(text string) (Period, error) {
	t, err := time.Parse("2006-01", text)
	if err != nil {
		return Period{}, fmt.Errorf("%q is not a month in the form 2024-03", text)
	}
	return MonthOf(Of(t)), nil
}

// MonthOf returns the calendar month that holds a day.
func MonthOf(d Date) Period {
	year, month, _ := d.Time().Date()
	return Period{First: On(year, month, 1), Last: On(year, month+1, 0)}
}

// OnBillDay returns the period that starts on a day, from 1 to 28, of the month that p starts in.
func (p Period) OnBillDay(day int) Period {
	year, month, _ := p.First.Time().Date()
	return Period{First: On(year, month, day), Last: On(year, month+1, day-1)}
}

// Add returns the period that is some months later, or earlier.
func (p Period) Add(months int) Period {
	return Period{First: p.First.AddMonths(months), Last: p.First.AddMonths(months+1) - 1}
}

// Holding returns the period with p's bill day that holds a day.
func (p Period) Holding(d Date) Period {
	holder := MonthOf(d).OnBillDay(p.First.Time().Day())
	if d < holder.First {
		return holder.Add(-1)
	}
	return holder
}

// BillDate is the day after the period ends.
func (p Period) BillDate() Date { return p.Last + 1 }

// Contains reports whether a day is in the period.
func (p Period) Contains(d Date) bool { return p.First <= d && d <= p.Last }

// Bounds returns the period's first instant in a zone, and the first instant after it.
func (p Period) Bounds(zone *time.Location) (start, end time.Time) {
	return p.First.Start(zone), (p.Last + 1).Start(zone)
}

// String names the period by the month it starts in.
func (p Period) String() string { return p.First.Time().Format("2006-01") }
