package timeouts

import (
	"strings"
	"testing"
)

func TestWhichLengthsLookLikeATimeOut(t *testing.T) {
	for _, c := range []struct {
		name    string
		seconds []int64
		want    string
	}{
		{"three of three hours", []int64{306, 10800, 10800, 10800}, "3 calls of S each lasted 10800 seconds"},
		{"a timer that is a second or two off", []int64{7199, 7200, 7202}, "3 calls of S each lasted 7200 seconds"},
		{"no round number", []int64{3632, 3632, 3632, 3640}, "3 calls of S each lasted 3632 seconds"},
		{"only two", []int64{10800, 10800}, ""},
		{"short calls", []int64{300, 300, 300, 300}, ""},
		{"as many of like lengths", []int64{1900, 1900, 1900, 1850, 1910, 1950}, ""},
	} {
		var tally Tally
		for _, seconds := range c.seconds {
			tally.Add("S", seconds, 1)
			tally.Add("other", seconds+1000*int64(len(tally.calls)), 1)
		}
		warnings := tally.Warnings()
		if len(warnings) != min(len(c.want), 1) || c.want != "" && !strings.Contains(warnings[0].Problem, c.want) {
			t.Errorf("%s: got %v, want %q", c.name, warnings, c.want)
		}
	}
}
