package text

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A Stamp is a day and perhaps a time, as written.
type Stamp struct {
	// Wall is what the clock showed, as if it were in UTC.
	Wall time.Time
	// Offset is the seconds east of UTC, if Zoned.
	Offset int
	Zoned  bool
	// Label is a zone's name, such as EST, which only the reader can give a meaning.
	Label string

	HasClock, HasSeconds bool
	// MonthFirst says that the day and month were taken in US order, and could be the other way round.
	MonthFirst bool
}

// Why text is not a Stamp. Each reads on from the quoted text.
var (
	ErrTime     = errors.New("is not a date or a time")
	ErrDayFirst = errors.New("has the day before the month, or may have")
	ErrSerial   = errors.New("is a spreadsheet's count of days, not a date")
	ErrNoDate   = errors.New("has lost its date, as when a spreadsheet shows only the time")
)

var (
	clockPattern = regexp.MustCompile(`(?:^|[ T_.*])(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,](\d+))? ?([AP]M\b)?` +
		` ?(?:(Z\b)|([+-])(\d\d):?(\d\d)?\b)?`)
	compactPattern = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)(?:[T ]?(\d\d)(\d\d)(\d\d)(\.\d+)?(Z|[+-]\d{4})?)?$`)
	serialPattern  = regexp.MustCompile(`^[2-7]\d{4}([.,]\d+)?$`)
)

// ParseTime reads the spellings of switches and of US spreadsheets: 2024-03-01 14:30:05.250,
// 3/1/2024 2:30:05 PM, 1-Mar-24, 20240301143005, 14:30:05.250 EST Fri Mar 1 2024, and their like.
func ParseTime(s string) (st Stamp, err error) {
	if len(s) == len(time.DateTime) && s[4] == '-' {
		if st.Wall, err = time.Parse(time.DateTime, s); err == nil {
			st.HasClock, st.HasSeconds = true, true
			return st, nil
		}
	}
	if len(s) > 64 || !strings.ContainsAny(s, "0123456789") {
		return st, ErrTime
	}
	s = strings.ToUpper(strings.Join(strings.Fields(s), " "))
	if serialPattern.MatchString(s) {
		return st, ErrSerial
	}
	if m := compactPattern.FindStringSubmatch(s); m != nil {
		if s = m[1] + "-" + m[2] + "-" + m[3]; m[4] != "" {
			s += " " + m[4] + ":" + m[5] + ":" + m[6] + m[7] + m[8]
		}
	}
	var clock time.Duration
	if m := clockPattern.FindStringSubmatch(s); m != nil {
		if s = strings.Replace(s, m[0], " ", 1); strings.TrimSpace(s) == "" {
			return st, ErrNoDate
		}
		if clock, err = st.readClock(m); err != nil {
			return st, err
		}
	}
	err = st.readDay(s)
	st.Wall = st.Wall.Add(clock)
	return st, err
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the caller has seen that they are digits; none is 0
	return n
}

func (st *Stamp) readClock(m []string) (time.Duration, error) {
	hour, minute, second, milli := number(m[1]), number(m[2]), number(m[3]), number((m[4] + "000")[:3])
	st.HasClock, st.HasSeconds, st.Zoned = true, m[3] != "", m[6] != "" || m[7] != ""
	if hour > 23 || minute > 59 || second > 59 || m[5] != "" && hour > 12 || m[4] != "" && !st.HasSeconds ||
		number(m[8]) > 23 || number(m[9]) > 59 {
		return 0, ErrTime
	}
	switch m[5] {
	case "AM":
		hour %= 12
	case "PM":
		hour = hour%12 + 12
	}
	if st.Offset = number(m[8])*3600 + number(m[9])*60; m[7] == "-" {
		st.Offset = -st.Offset
	}
	return time.Duration(((hour*60+minute)*60+second)*1000+milli) * time.Millisecond, nil
}

func (st *Stamp) readDay(s string) error {
	var numbers []string
	month := 0
	for _, word := range strings.Fields(s) {
		parts := strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune("-/.,", r) })
		for _, part := range parts {
			switch {
			case Digits(part) && len(part) <= 4:
				numbers = append(numbers, part)
			case month == 0 && named(part, months) > 0:
				month = named(part, months)
			case named(part, weekdays) > 0:
			case st.HasClock && st.Label == "" && part == parts[0] && part[0]-'A' < 26:
				st.Label = word
			default:
				return ErrTime
			}
			if st.Label == word {
				break
			}
		}
	}
	var year, day string
	switch {
	case month > 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		year, day = numbers[0], numbers[1]
	case month > 0 && len(numbers) == 2:
		day, year = numbers[0], numbers[1]
	case month > 0 || len(numbers) != 3:
		return ErrTime
	case len(numbers[0]) == 4:
		year, month, day = numbers[0], number(numbers[1]), numbers[2]
	default:
		month, day, year = number(numbers[0]), numbers[1], numbers[2]
		st.MonthFirst = number(day) <= 12 && number(day) != month
		// Dots are not a US habit, and 24-03-01 could start with any of the three.
		if month > 12 && month <= 31 && number(day) <= 12 || strings.Count(s, ".") > 1 ||
			len(year) == 2 && !strings.Contains(s, "/") {
			return ErrDayFirst
		}
	}
	y := number(year)
	if len(year) == 2 {
		y = 1970 + (y+30)%100
	}
	st.Wall = time.Date(y, time.Month(month), number(day), 0, 0, 0, 0, time.UTC)
	if len(year)%2 != 0 || int(st.Wall.Month()) != month || st.Wall.Day() != number(day) {
		return ErrTime
	}
	return nil
}

var (
	months   = strings.Fields("JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER")
	weekdays = strings.Fields("MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY")
)

// named returns the place, from 1, of the name that word is short for.
func named(word string, names []string) int {
	for i, name := range names {
		if len(word) >= 3 && strings.HasPrefix(name, word) {
			return i + 1
		}
	}
	return 0
}
