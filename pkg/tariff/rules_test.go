package tariff_test

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

func TestWhenAReportTakesEffect(t *testing.T) {
	for _, c := range []struct {
		tariff, received string
		pvu              bool
		want             string
	}{
		{"airus-wv", "2024-01-21", false, "2024-02-01"},
		{"airus-wv", "2024-01-22", false, "2024-05-01"},
		{"airus-wv", "2024-01-16", true, "2024-02-01"},
		{"peerless-va", "2024-01-17", true, "2024-05-01"},
		{"airus-id", "2023-12-31", false, "2024-02-01"},
		{"neutral-tandem-wv", "2024-02-08", false, "2024-03-01"}, // past Washington's Birthday
		{"neutral-tandem-wv", "2024-02-09", false, "2024-03-04"},
		{"neutral-tandem-wv", "2024-06-10", false, "2024-07-01"}, // Juneteenth is not among its holidays
		{"neutral-tandem-wv", "2021-12-09", false, "2022-01-03"}, // two Fridays are observed
	} {
		if got := tariff.BuiltIn()[c.tariff].Rules.Effective(date(c.received), c.pvu); got != date(c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestANarrowerRowSettlesATieFromItsFirstDay(t *testing.T) {
	for from, want := range map[string]int{"2019-01-01": 0, "2020-01-01": 0, "2020-01-02": 1} {
		var faults fault.List
		tariff.Parse([]byte(`{id: x, jurisdiction: interstate, rates: [
  {element: transport, ilec_area: frontier, rate: 1, from: 2020-01-01},
  {element: transport, owner: company, rate: 2, from: 2020-01-01},
  {element: transport, ilec_area: frontier, owner: company, rate: 3, from: `+from+`}]}`), "x.yaml", &faults)
		if len(faults) != want {
			t.Errorf("from %s: %q", from, faults.Error())
		}
	}
}

func TestFaultsInRatesAndRules(t *testing.T) {
	const row = "{element: transport, rate: 1, from: 2020-01-01"
	for text, want := range map[string]string{
		"rates: [" + row + ", direction: originating}, " + row + ", owner: company}]":                     "ties with",
		"rates: [" + row + ", voip: true}]":                                                               "voip: has no use in an interstate tariff",
		"rates: [{element: transport, rate: interstate, from: 2020-01-01}]":                               "cannot mirror itself",
		"rates: [{element: capped_tandem_transport, rate: 1, from: 2020-01-01}]":                          "is not known",
		"rates: [" + row + "}]\nrules: {reporting: {piu_deadline: 1, pvu_deadline: 1, business_days: 1}}": "business_days: has no use",
	} {
		var faults fault.List
		if tariff.Parse([]byte("id: x\njurisdiction: interstate\n"+text), "x.yaml", &faults); len(faults) != 1 || !strings.Contains(faults.Error(), want) {
			t.Errorf("%s: got %q, want %q", text, faults.Error(), want)
		}
	}
}
