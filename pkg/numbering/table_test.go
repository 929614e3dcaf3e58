package numbering

import (
	"bytes"
	"testing"
)

func TestPlace(t *testing.T) {
	table := NewTable()
	table.Add("304720", Place{State: "WV", LocalArea: "exchange"})
	table.Add("3047205", Place{State: "WV", LocalArea: "block"})
	table.Add("212", Place{State: "NJ"})
	table.Add("800555", Place{State: "WV"})
	describe := func(p *Place) string {
		if p == nil {
			return "unplaced"
		}
		return p.State + p.LocalArea
	}
	for number, want := range map[string]string{
		"3047200100": "WVexchange", "13047200100": "WVexchange", "+13047200100": "WVexchange", "7200100": "WVexchange",
		"3047205100": "WVblock", "3049990100": "WV", "2125550100": "NJ", "6145550100": "OH", "7875550100": "PR",
		"4165550100": Abroad, "8765550100": Abroad, "+442079460000": Abroad, "011442079460000": Abroad, "+3047200100": Abroad,
		"8005550100": "unplaced", "8225550100": "unplaced", "2005550100": "unplaced", "5005550100": "unplaced",
		"": "unplaced", "anonymous": "unplaced", "+": "unplaced", "+17200100": "unplaced", "03047200100": "unplaced",
		"011": "unplaced", "304720": "unplaced", "304720010a": "unplaced",
	} {
		if got := describe(table.Place(number, "304")); got != want {
			t.Errorf("%q is %s, want %s", number, got, want)
		}
	}
	if p := table.Place("7200100", ""); p != nil {
		t.Errorf("seven digits with no home NPA are in %s", p.State)
	}
	for jip, want := range map[string]string{"304720": "WVexchange", "+1304720": "WVexchange", "416555": Abroad, "3047205100": "WVblock", "800555": "unplaced"} {
		if got := describe(table.PlaceJIP(jip, "")); got != want {
			t.Errorf("JIP %q is %s, want %s", jip, got, want)
		}
	}
}

func TestServiceCodes(t *testing.T) {
	for number, want := range map[string]bool{
		"411": true, "911": true, "0": true, "00": true, "03045550100": true, "15005550100": true, "9501234": true,
		"3049761234": true, "+13045551212": true, "5551212": true,
		"111": false, "412": false, "011442079460000": false, "3045551213": false, "8005550100": false, "": false, "0a": false,
	} {
		if IsServiceCode(number) != want {
			t.Errorf("IsServiceCode(%q) is not %v", number, want)
		}
	}
}

func TestDigestFollowsContentNotOrder(t *testing.T) {
	digest := func(rows ...[2]string) string {
		table := NewTable()
		for _, row := range rows {
			table.Add(row[0], Place{State: "WV", MTA: row[1]})
		}
		var out bytes.Buffer
		table.Digest(&out)
		return out.String()
	}
	a, b := [2]string{"304720", "1"}, [2]string{"304721", "2"}
	if digest(a, b) != digest(b, a) || digest(a, b) == digest(a, [2]string{"304721", "3"}) {
		t.Error("the digest depends on order, or misses a change")
	}
}
