package formats

import (
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

// rfc3339 reads the usual spelling of a time several times faster than the time package.
// Whatever it declines goes to the general reader.
func rfc3339(s string) (at cdr.Instant, ok bool) {
	if len(s) < 20 || s[4] != '-' || s[7] != '-' || s[10] != 'T' || s[13] != ':' || s[16] != ':' {
		return 0, false
	}
	century, year, month, day := two(s, 0), two(s, 2), two(s, 5), two(s, 8)
	hour, minute, second := two(s, 11), two(s, 14), two(s, 17)
	if century != 20 || year > 99 || month-1 > 11 || hour > 23 || minute > 59 || second > 59 {
		return 0, false
	}
	start := monthStarts[year*12+month-1]
	if day-1 >= uint(monthStarts[year*12+month]-start) {
		return 0, false
	}
	ms := (((int64(start)+int64(day)-1)*24+int64(hour))*3600 + int64(minute*60+second)) * 1000
	s = s[19:]
	if s[0] == '.' {
		if len(s) < 5 || two(s, 1) > 99 || s[3]-'0' > 9 {
			return 0, false
		}
		ms += int64(two(s, 1)*10) + int64(s[3]-'0')
		s = s[4:]
	}
	if s == "Z" {
		return cdr.Instant(ms), true
	}
	if len(s) != 6 || s[3] != ':' || two(s, 1) > 23 || two(s, 4) > 59 {
		return 0, false
	}
	offset := int64(two(s, 1)*60+two(s, 4)) * 60_000
	if s[0] == '-' {
		return cdr.Instant(ms + offset), true
	}
	return cdr.Instant(ms - offset), s[0] == '+'
}

// two reads two digits, or gives a number over 99.
func two(s string, i int) uint {
	tens, units := s[i]-'0', s[i+1]-'0'
	if tens > 9 || units > 9 {
		return 100
	}
	return uint(tens)*10 + uint(units)
}

// monthStarts holds the Unix day on which each month of this century begins.
var monthStarts = func() (days [100*12 + 1]int32) {
	for i := range days {
		days[i] = int32(time.Date(2000, time.Month(i+1), 1, 0, 0, 0, 0, time.UTC).Unix() / 86400)
	}
	return days
}()
