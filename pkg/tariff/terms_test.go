package tariff_test

import (
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

func TestDueDate(t *testing.T) {
	tariffs := tariff.BuiltIn()
	for _, c := range []struct{ tariff, billed, want, why string }{
		{"airus-wv", "2024-04-01", "2024-04-21", "a Sunday does not move it"},
		{"airus-id", "2024-02-01", "2024-03-02", "30 days"},
		{"neutral-tandem-wv", "2024-04-01", "2024-05-01", "30 days"},
		{"neutral-tandem-wv", "2024-02-01", "2024-03-01", "the next bill date is sooner"},
		{"neutral-tandem-wv", "2024-03-01", "2024-04-01", "Sunday moves forward"},
		{"neutral-tandem-wv", "2024-08-01", "2024-08-30", "Saturday moves back"},
		{"neutral-tandem-wv", "2025-08-01", "2025-09-02", "Sunday, and then Labor Day"},
		{"neutral-tandem-wv", "2024-06-04", "2024-07-03", "a Thursday holiday moves back"},
		{"neutral-tandem-wv", "2026-06-04", "2026-07-02", "Saturday, and the Friday on which it is observed"},
	} {
		if got := tariffs[c.tariff].DueDate(date(c.billed)); got != date(c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestNoBillIsDueBeforeItsDate(t *testing.T) {
	var faults fault.List
	onReceipt := tariff.Parse([]byte("{id: x, jurisdiction: intrastate, rates: [{element: transit, rate: 1, from: 2020-01-01}],"+
		" terms: {due: {days: 0, business_day: true}}}"), "x.yaml", &faults)
	saturday := date("2024-06-01")
	if got := onReceipt.DueDate(saturday); got != saturday || len(faults) > 0 {
		t.Errorf("got %s, %v", got, faults)
	}
}

func TestOutageBands(t *testing.T) {
	tariffs := tariff.BuiltIn()
	table := map[string]string{
		"29m59s": "0", "30m": "1/10", "2h59m": "1/10", "3h": "1/5", "6h": "2/5", "9h": "3/5", "12h": "4/5", "15h": "1", "24h": "1",
		"24h1m": "6/5", "27h": "6/5", "27h1m": "7/5", "47h": "2", "48h": "2", "71h": "3", "72h": "3", "72h1m": "6", "95h": "6", "96h": "8",
	}
	for _, c := range []struct {
		bands tariff.Bands
		days  map[string]string
	}{
		{tariffs["airus-wv"].Terms.Outages.Bands, table},
		{tariffs["airus-id"].Terms.Outages.Bands, table},
		{tariffs["airus-md"].Terms.Outages.Bands, table},
		{tariffs["peerless-va"].Terms.Outages.Bands, table},
		{tariffs["neutral-tandem-wv"].Terms.Outages.Bands, map[string]string{"29m": "0", "30m": "1/48", "45m": "1/48", "45m1s": "1/24", "1h31m": "1/16", "2h20m": "5/48"}},
		{tariffs["neutral-tandem-wv"].Terms.Outages.SurrenderBands, map[string]string{"1m": "1/48", "30m": "1/48", "31m": "1/24"}},
		{tariffs["neutral-tandem-wv"].Terms.Outages.OtherBands, map[string]string{"23h59m": "0", "24h": "1", "50h": "2"}},
	} {
		for text, want := range c.days {
			length, _ := time.ParseDuration(text)
			if got := c.bands.Days(length).RatString(); got != want {
				t.Errorf("%s earns %s days, want %s", text, got, want)
			}
		}
	}
}

func TestFederalCaps(t *testing.T) {
	for id, want := range map[string][]string{
		"airus-wv":    {"query costs $0.004186"},
		"peerless-va": {"end office costs $0.003852", "transport costs $0.00147,", "transport costs $0.001574", "query costs $0.0045"},
		"airus-id":    nil, "airus-md": nil, "neutral-tandem-wv": nil,
	} {
		got := tariff.BuiltIn()[id].OverFederalCaps()
		if len(got) != len(want) {
			t.Fatalf("%s: %q", id, got)
		}
		for i := range want {
			if !strings.Contains(got[i], want[i]) {
				t.Errorf("%s: %q lacks %q", id, got[i], want[i])
			}
		}
	}
}

func TestFaultsInTermsAndCharges(t *testing.T) {
	const head = "id: x\njurisdiction: intrastate\nrates: [{element: transit, rate: 1, from: 2020-01-01}]\n"
	const port = "{item: port, per: month, rate: 1, from: 2020-01-01}"
	for text, want := range map[string]string{
		"charges: [" + port + ", " + port + "]":                                                             "ties with",
		"charges: [{item: transit, per: once, rate: 1, from: 2020-01-01}]":                                  "usage elements go under rates",
		"charges: [{item: a, per: week, rate: 1, from: 2020-01-01}]":                                        "per: \"week\" is not known",
		"terms: {late_fee: {per: month}}":                                                                   "percent: is missing",
		"terms: {outages: {bands: [{from: 3 hours, days: 1}]}}":                                             "not a length of time",
		"terms: {outages: {bands: [{from: 1h, days: 1/0}]}}":                                                "not a fraction",
		"terms: {outages: {bands: [{days: 1}]}}":                                                            "either from or over",
		"terms: {outages: {bands: [{from: 2h, days: 1}, {from: 1h, days: 1}]}}":                             "shortest to longest",
		"terms: {outages: {bands: [{from: 1h, days: 1, count: any_part}]}}":                                 "give each",
		"terms: {expedite: {most_percent: 50, intervals: [{trunks: 24, days: 30}, {trunks: 4, days: 28}]}}": "fewest trunks to most",
	} {
		var faults fault.List
		if tariff.Parse([]byte(head+text), "x.yaml", &faults); len(faults) != 1 || faults[0].Line != 4 || !strings.Contains(faults.Error(), want) {
			t.Errorf("%s: got %q, want %q on line 4", text, faults.Error(), want)
		}
	}
}
