package formats_test

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

// bcd packs fields that are parted by spaces. One with an odd number of digits gets the sign of a good field.
func bcd(fields string) string {
	var nibbles strings.Builder
	for field := range strings.FieldsSeq(fields) {
		nibbles.WriteString(field + "c"[:len(field)%2])
	}
	packed, err := hex.DecodeString(nibbles.String())
	if err != nil {
		panic(err)
	}
	return string(packed)
}

func counting(body string) string {
	size := len(body) + 4
	return string([]byte{byte(size >> 8), byte(size), 0, 0}) + body
}

// bafRecord writes a record of March 5 in a year that ends in 4.
func bafRecord(structure, callType, rest string) string {
	return counting(bcd("aa " + structure + " " + callType + " 036 0000001 036 0000002 40305 " + rest))
}

func block(records ...string) string {
	used := counting(strings.Join(records, ""))
	return used + strings.Repeat("\xaa", 2048-len(used))
}

// An accessCall is structure 0625. As it is, it rings for 10 seconds and talks for 90.5.
type accessCall struct{ callType, answer, called, connect, elapsed, cic, carrier, trunk, modules string }

func (c accessCall) bytes() string {
	return bafRecord("40625", cmp.Or(c.callType, "110"), strings.Join([]string{
		"00000 0000000", cmp.Or(c.answer, "0"), "0 0 000 304 5550101", cmp.Or(c.called, "0 00212 5550103"),
		cmp.Or(c.connect, "1000100"), cmp.Or(c.elapsed, "000001305"), cmp.Or(c.cic, "09011"),
		cmp.Or(c.carrier, "40305 1000000 000001405"), "010", cmp.Or(c.trunk, "30010"), "0 1 3", c.modules, "000",
	}, " "))
}

func localCall(modules string) string {
	return bafRecord("40001", "005", "00000 0000000 0 0 0 000 304 5550101 0 00212 5550103 1000100 000001305 "+modules+" 000")
}

func tollFreeCall(structure string) string {
	const start = "00000 0000000 0 0 0 000 304 5550101 800 5550188 0 00212 5550103 1000100 000001305 "
	if structure == "0364" {
		return bafRecord("40364", "142", start+"000 254 104 200300001 000")
	}
	return bafRecord("00360", "141", start+"09011 40305 1000000 000001405 010 30010 1 1 3 000 254")
}

func fileEndRecord(count int) string {
	return bafRecord("09014", "092", fmt.Sprintf("1200000 00000 008 001 %07d 00001", count))
}

var (
	fileStartRecord = bafRecord("09013", "092", "0900000 00000 007 001")
	// Its first bytes would pass for UTF-16.
	amadns = "\x1c\x00\x21\x00" + strings.Repeat("\x01", 24)
)

const (
	bothTrunks  = "104 100200007 104 200100003"
	everyModule = bothTrunks + " 306 062 068 000 164 3 10001 010 000003045550177 719 001 03047200000 2090000 " +
		"720 002 02127770000 ffffffffff ffffffffffffffff 1010000"
	bafTimes = "03-05 15:00:00 10s+1m30.5s"
	bafBrief = bafTimes + " from=3045550101 to=2125550103"
)

func TestBAFStructuresAndModules(t *testing.T) {
	one := func(c accessCall, want string) example {
		return example{name: want, input: c.bytes(), want: []string{want}}
	}
	const fromAnswer = "03-05 15:00:10 0s+1m30.5s from=3045550101"
	check(t, []example{
		one(accessCall{}, bafBrief+" out=10 cic=0901"),
		one(accessCall{callType: "119", cic: "00009"}, bafBrief+" in=10"),
		one(accessCall{callType: "119", cic: "ffffff", modules: bothTrunks}, bafBrief+" in=20 out=10"),
		one(accessCall{callType: "119", trunk: "90000", modules: "104 100200007"}, bafBrief+" in=20 cic=0901"),
		one(accessCall{called: "7 04420 7946001"}, bafTimes+" from=3045550101 to=01144207946001 out=10 cic=0901"),
		one(accessCall{called: "1 03000 0000911"}, bafTimes+" from=3045550101 to=911 out=10 cic=0901"),
		one(accessCall{modules: "164 2 20044 010 000002079460001"}, bafTimes+" from=3045550101 to=+442079460001 out=10 cic=0901"),
		one(accessCall{modules: everyModule},
			bafTimes+" from=3045550177 to=2125550103 lrn=2127770000 jip=304720 charge=3045550101 in=20 out=10 cic=0901 oli=62 queried"),
		one(accessCall{modules: "719 002 02127770000 3090000"}, bafBrief+" lrn=2127770000 out=10 cic=0901"),
		{name: "0001", input: localCall(""), want: []string{fromAnswer + " to=2125550103"}},
		{name: "0500", input: bafRecord("00500", "006", "0 000 304 5550101 0 00212 5550103 1000100 000001305"),
			want: []string{fromAnswer + " to=2125550103"}},
		{name: "0653", input: bafRecord("50653", "119", "00000 0000000 1 0 0 000 0 00304 5550199 1000100 000000000 09011 40305 1000000 000000100 001 30010 1"),
			want: []string{"03-05 15:00:00 10s unanswered to=3045550199 in=10 cic=0901"}},
		{name: "0360", input: tollFreeCall("0360"),
			want: []string{bafTimes + " from=3045550101 to=8005550188 lrn=2125550103 out=10 cic=0901 queried"}},
		{name: "0364", input: tollFreeCall("0364"), want: []string{fromAnswer + " to=8005550188 lrn=2125550103 out=30 queried"}},
	})
}

func TestBAFTimes(t *testing.T) {
	const parties = " from=3045550101 to=2125550103 out=10 cic=0901"
	one := func(name string, c accessCall, want, warning string) example {
		return example{name: name, input: c.bytes(), want: []string{want + parties}, warning: warning}
	}
	spring := strings.ReplaceAll(accessCall{connect: "0300050", carrier: "40305 0159550 000001405"}.bytes(), bcd("40305"), bcd("40310"))
	autumn := strings.ReplaceAll(accessCall{connect: "0100050", carrier: "40305 0159550 000001405"}.bytes(), bcd("40305"), bcd("41103"))
	check(t, []example{
		one("the lengths settle a tenth", accessCall{carrier: "40305 1000001 000001405"}, bafTimes, ""),
		one("no carrier time", accessCall{carrier: "ffffff ffffffff ffffffffff"}, "03-05 15:00:10 0s+1m30.5s", ""),
		one("a shorter carrier time", accessCall{carrier: "40305 1000090 000001304"}, "03-05 15:00:10 0s+1m30.5s", ""),
		one("over midnight", accessCall{connect: "0000050", carrier: "40304 2359550 000001405"}, "03-05 04:59:55 10s+1m30.5s", ""),
		one("an attempt stamped at its end", accessCall{answer: "1", elapsed: "000000000", carrier: "40305 1000000 000000100"},
			"03-05 15:00:00 10s unanswered", ""),
		one("an attempt stamped at its start", accessCall{answer: "1", elapsed: "000000000", carrier: "40305 1000100 000000250"},
			"03-05 15:00:10 25s unanswered", ""),
		one("a carrier time far from good stamps", accessCall{carrier: "40305 1000000 000061405"}, bafTimes, "over two minutes"),
		{name: "spring", input: spring, want: []string{"03-10 06:59:55 10s+1m30.5s" + parties}},
		{name: "autumn", input: autumn, want: []string{"11-03 04:59:55 10s+1m30.5s" + parties}},
		{name: "a wrong stamp", input: accessCall{carrier: "40304 1000000 000001405"}.bytes(),
			rejects: []string{"f:1: carrier connect time: fits neither"}},
		{name: "61 seconds", input: accessCall{elapsed: "000001615"}.bytes(), rejects: []string{"elapsed time: 000001615 is not minutes"}},
		{name: "no length", input: accessCall{elapsed: "ffffffffff"}.bytes(), rejects: []string{"elapsed time: is unused"}},
		{name: "hour 25", input: accessCall{connect: "2500000"}.bytes(), rejects: []string{"connect time: 40305 2500000 is not"}},
	})
}

func TestBAFFiles(t *testing.T) {
	first, second := accessCall{}.bytes(), accessCall{trunk: "30011"}.bytes()
	both := []string{bafBrief + " out=10 cic=0901", bafBrief + " out=11 cic=0901"}
	short := "\x00" + string(rune(len(first)-2)) + first[2:]
	check(t, []example{
		{name: "bare", input: first + second, want: both},
		{name: "blocks", input: block(fileStartRecord) + block() + block(first) + counting(second+fileEndRecord(4)), want: both},
		{name: "AMADNS files, joined", input: amadns + first + amadns + second + "\r\n", want: both},
		{name: "gzip", input: gzipped(amadns + first + second), want: both},
		{name: "a length without the last module", input: short + second, want: both},
		{name: "a count of calls alone", input: fileStartRecord + first + second + fileEndRecord(2), want: both},
		{name: "a lost record", input: fileStartRecord + first + second + fileEndRecord(5), want: both,
			rejects: []string{"f:4: record count: the end record (9014) counts 5 records, where the file has 4"}},
		{name: "no end", input: fileStartRecord + first + second, want: both, warning: "may be cut short"},
		{name: "no start", input: first + second + fileEndRecord(9), want: both, warning: "with no start"},
		{name: "only a header", input: amadns, warning: "has only a header"},
		{name: "cut short", input: first + second + first[:30], want: both, stop: "f:3: the file ends inside a record"},
		{name: "lost bytes", input: first + first[:30] + second, want: both, rejects: []string{"f:2: 30 bytes before byte 115 cannot be read"}},
		{name: "damage first", input: "junk" + first + second, want: both, rejects: []string{"f:1: 4 bytes"}},
		{name: "a field in error", input: first + accessCall{elapsed: "000001305d"}.bytes() + second, want: both,
			rejects: []string{"f:2: elapsed time: is marked by the switch as in error"}},
		{name: "unknown structures", input: first + strings.Repeat(bafRecord("00510", "006", "000"), 2) + second, want: both,
			warning: "f:2: 2 records are not read, as the layout of structure 0510"},
		{name: "access in an unknown structure", input: bafRecord("00627", "119", "000"),
			rejects: []string{"access record (call type 119) in structure 0627"}},
		{name: "an unknown call type", input: accessCall{callType: "555", modules: bothTrunks}.bytes(),
			rejects: []string{"call type: 555 is not known"}},
		{name: "an unknown module", input: accessCall{modules: "999 12345 306 062"}.bytes(), want: both[:1],
			warning: "1 record is read only as far as module 999"},
		{name: "only", input: first + tollFreeCall("0360"), format: "baf",
			layout: &formats.Layout{Only: map[string][]string{"call_type": {"110"}}}, want: both[:1]},
		{name: "only, misspelt", input: first, format: "baf", layout: &formats.Layout{Only: map[string][]string{"type": {"110"}}},
			rejects: []string{`has no field "type"`}},
	})
}

func TestBAFCallWrittenTwiceCountsOnce(t *testing.T) {
	out := accessCall{}.bytes()
	through := accessCall{modules: bothTrunks}.bytes()
	in := accessCall{callType: "119", modules: bothTrunks}.bytes()
	inAlone := accessCall{callType: "119", trunk: "30020", carrier: "40305 0959590 000001415"}.bytes()
	other := accessCall{connect: "1100100", carrier: "40305 1100000 000001405"}.bytes()
	const joined = bafBrief + " in=20 out=10 cic=0901"
	check(t, []example{
		{name: "end user and access", input: localCall("") + out, want: []string{bafBrief + " out=10 cic=0901"}},
		{name: "in and out", input: in + through, want: []string{joined}},
		{name: "all three", input: localCall("") + in + through, want: []string{joined}},
		{name: "each with its own trunk", input: inAlone + out, want: []string{joined}},
		{name: "toll-free, in and out", input: accessCall{callType: "119", called: "0 00800 5550188", trunk: "30020"}.bytes() + tollFreeCall("0360"),
			want: []string{bafTimes + " from=3045550101 to=8005550188 lrn=2125550103 in=20 out=10 cic=0901 queried"}},
		{name: "apart", input: out + other + inAlone, want: []string{joined, strings.Replace(bafBrief, "15:", "16:", 1) + " out=10 cic=0901"}},
		{name: "two calls on two trunks of a group", want: []string{joined, joined},
			input: through + accessCall{modules: "104 100200008 104 200100004"}.bytes()},
	})
	// The second gap puts the pair astride the place where the reader first delivers what waits.
	for _, before := range []int{0, 19_000} {
		f := read(strings.Repeat(other, before) + inAlone + strings.Repeat(other, 3000) + out)
		if f.calls() != 2 || !slices.ContainsFunc(f.records, func(r cdr.Record) bool { return brief(r) == joined }) {
			t.Errorf("3,000 records apart, after %d others: %d calls", before, f.calls())
		}
	}
	whole := read(in + through).records[0]
	sentAgain := strings.Replace(through, bcd("0000001"), bcd("1000001"), 1)
	for _, part := range []string{in, through, sentAgain, block(fileStartRecord, through)} {
		if got := read(part).records[0]; got != whole {
			t.Errorf("by itself a record gives %+v, and with its twin %+v", got, whole)
		}
	}
	if alone := read(localCall("104 200100003")).records[0]; alone.Egress != "" {
		t.Errorf("an end user's record can be billed to a carrier: %+v", alone)
	}
}

func TestBAFRecordsInDifferentSourcesAreOneCall(t *testing.T) {
	const early = "40305 0959590 000001415"
	in, out := accessCall{callType: "119", trunk: "30020", carrier: early}.bytes(), accessCall{}.bytes()
	through := accessCall{modules: bothTrunks}.bytes()
	const joined = bafBrief + " in=20 out=10 cic=0901"
	for name, c := range map[string]struct{ sources, want []string }{
		"each names its own trunk":  {[]string{in, out}, []string{joined}},
		"the incoming names both":   {[]string{accessCall{callType: "119", modules: bothTrunks, carrier: early}.bytes(), out}, []string{joined}},
		"the outgoing names both":   {[]string{in, through}, []string{joined}},
		"together, and apart again": {[]string{in + out, in, out}, []string{joined}},
		"toll-free": {[]string{accessCall{callType: "119", trunk: "30020"}.bytes(), tollFreeCall("0360")},
			[]string{bafTimes + " from=3045550101 to=8005550188 lrn=2125550103 in=20 out=10 cic=0901 queried"}},
		"two calls at once": {[]string{in, through, accessCall{modules: "104 100200008 104 200100004"}.bytes()}, []string{joined, joined}},
		"another number": {[]string{accessCall{callType: "119", trunk: "30020", called: "0 00212 5550104"}.bytes(), out},
			[]string{bafBrief + " out=10 cic=0901", bafTimes + " from=3045550101 to=2125550104 in=20 cic=0901"}},
		"another trunk": {[]string{accessCall{callType: "119", trunk: "30021"}.bytes(), through}, []string{joined, bafBrief + " in=21 cic=0901"}},
	} {
		for range 2 {
			slices.Reverse(c.sources)
			f := &found{}
			for _, source := range c.sources {
				if _, err := formats.Read(strings.NewReader(source), options(), f); err != nil {
					t.Fatal(err)
				}
			}
			f.pair()
			calls := map[cdr.Record]string{}
			for _, r := range f.records {
				calls[r] = brief(r)
			}
			if got := slices.Sorted(maps.Values(calls)); !slices.Equal(got, c.want) {
				t.Errorf("%s: the calls are %q, want %q", name, got, c.want)
			}
		}
	}
}

func TestBAFDecade(t *testing.T) {
	dated := func(day time.Time, latestYear int) *found {
		opts := options()
		opts.LatestYear = latestYear
		return readFrom(strings.NewReader(strings.ReplaceAll(accessCall{}.bytes(), bcd("40305"), bcd(day.Format("20060102")[3:]))), opts)
	}
	now := time.Now()
	for _, day := range []time.Time{now, now.AddDate(0, 0, 20), now.AddDate(-1, 0, 0), now.AddDate(-9, -10, 0)} {
		if got := dated(day, 0).records[0].SeizedAt.Time().In(newYork); got.Format(time.DateOnly) != day.Format(time.DateOnly) {
			t.Errorf("a call of %v is read as of %v", day, got)
		}
	}
	march := time.Date(2004, 3, 5, 0, 0, 0, 0, time.UTC)
	for latest, want := range map[int]int{2004: 2004, 2013: 2004, 2014: 2014, 2003: 1994} {
		if got := dated(march, latest).records[0].SeizedAt.Time().Year(); got != want {
			t.Errorf("up to %d, the year is %d, want %d", latest, got, want)
		}
	}
}

// However a growing file is cut, carrying on from each position must give what one reading gives.
func TestBAFCarriesOnFromAnyByte(t *testing.T) {
	var records []string
	for i := range 14 {
		c := accessCall{elapsed: fmt.Sprintf("0000013%02d", i), modules: bothTrunks}
		out := c.bytes()
		c.callType = "119"
		records = append(records, c.bytes(), out)
	}
	file := amadns + block(fileStartRecord, "bad"+records[0], records[1]) + block(records[2:20]...) + block(append(records[20:], fileEndRecord(31))...)
	want := read(file)
	if len(want.records) != 14 || len(want.rejects) != 2 {
		t.Fatalf("read %d records, and rejected %q", len(want.records), want.rejects)
	}
	for _, step := range []int{1, 97, 1500} {
		got, opts := &found{}, options()
		for end := step; end < len(file)+step; end += step {
			opts.Growing = end < len(file)
			result, err := formats.Read(strings.NewReader(file[opts.From.Offset:min(end, len(file))]), opts, got)
			if opts.From = result.Next; err != nil {
				t.Fatalf("at byte %d: %v", end, err)
			}
		}
		if got.pair(); !slices.Equal(got.records, want.records) || !slices.Equal(got.rejects, want.rejects) {
			t.Errorf("in steps of %d: %d records, and rejected %q", step, len(got.records), got.rejects)
		}
	}
}
