package formats_test

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/cdr/formats"
)

// emiChanges gives the text to put at each position, counted from 1.
type emiChanges = map[int]string

// emi writes a toll-free call that rings for 10 seconds and talks for 90.5.
func emi(changes emiChanges) string {
	line := []byte(strings.Repeat("0", 210))
	for _, fields := range []emiChanges{
		{1: "110105", 7: "240305", 13: "103045550101", 28: "108005550188", 40: "10010", 46: "0901", 55: "100000", 61: "0001405"},
		{104: "      ", 123: "8005550188", 133: "   ", 142: "10", 146: "D  Z", 150: "0001305"},
		changes,
	} {
		for position, text := range fields {
			copy(line[position-1:], text)
		}
	}
	return string(line)
}

var packHeader = "202401" + strings.Repeat(" ", 204)

func TestEMI(t *testing.T) {
	const (
		parties = " from=3045550101 to=8005550188"
		usual   = bafTimes + parties + " out=10 cic=0901"
	)
	one := func(name string, changes emiChanges, want string) example {
		return example{name: name, input: emi(changes) + "\r\n", want: []string{want}}
	}
	bad := func(line, why string) example {
		return example{name: why, input: lines(emi(nil), line), want: []string{usual}, rejects: []string{"f:2: " + why}}
	}
	check(t, []example{
		one("minutes, seconds and tenths", nil, usual),
		one("an attempt", emiChanges{61: "0000052", 99: "2", 150: "0000000"}, "03-05 15:00:00 5.2s unanswered"+parties+" out=10 cic=0901"),
		one("no conversation time", emiChanges{150: "0000000"}, "03-05 15:00:00 0s+1m40.5s"+parties+" out=10 cic=0901"),
		one("more conversation than is billable", emiChanges{150: "0001406"}, "03-05 15:00:00 0s+1m40.5s"+parties+" out=10 cic=0901"),
		one("no CIC or trunk group", emiChanges{41: "0000", 46: "0000"}, bafTimes+parties+" out=0"),
		one("translated", emiChanges{30: "2125550103"}, bafTimes+parties+" lrn=2125550103 out=10 cic=0901"),
		one("abroad", emiChanges{25: "01012", 30: "4420794600", 123: "0000000000"}, bafTimes+" from=3045550101 to=+442079460001 out=10 cic=0901"),
		{name: "terminating", warning: "1 record is of type 110120, and read by the layout of 110105",
			input: emi(emiChanges{1: "110120", 13: "000000000000", 30: "30455501992", 123: "0000000000", 157: "2127770000", 172: "3047200000"}),
			want:  []string{bafTimes + " to=3045550199 lrn=3047200000 jip=212777 in=10 cic=0901"}},
		{name: "a pack, with modules and another category", want: []string{usual}, warning: "1 record is not read, as category 01",
			input: lines(packHeader, emi(nil)+"001A010xyz", emi(emiChanges{1: "010101"}), "202402")},
		{name: "sent again with a return code, and trimmed", input: lines(emi(nil), emi(emiChanges{70: "80"})[:190]),
			want: []string{usual, usual}, duplicates: 1},
		{name: "two calls in one second", input: lines(emi(nil), emi(emiChanges{41: "0011"})),
			want: []string{usual, bafTimes + parties + " out=11 cic=0901"}},
		{name: "only", input: lines(emi(emiChanges{167: "000X"}), emi(emiChanges{46: "0902"})), want: []string{usual},
			format: "emi", layout: &formats.Layout{Only: map[string][]string{"originating_ocn": {"000X"}}}},
		bad(emi(nil)[:120], "has 120 characters"),
		bad(emi(nil)+emi(nil), "holds more than one record"),
		bad(packHeader+emi(nil), "holds more than one record"),
		bad(emi(nil)[:70]+emi(nil)[71:]+"0", "call event status (positions 142-145)"),
		bad(emi(emiChanges{61: "0001605"}), `billable time (positions 61-67): "0001605" is not minutes`),
		bad(emi(emiChanges{61: "0000000"}), `billable time (positions 61-67): "0000000" is nothing`),
		bad(emi(emiChanges{7: "240230"}), "date (positions 7-12)"),
		bad(emi(emiChanges{40: "3"}), "direction"),
		bad(emi(emiChanges{1: "115001"}), "is of type 115001"),
		bad("total: 1", "does not start with an EMI record id"),
	})
}
