package tariff_test

import (
	"fmt"
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

func parseAll(files ...string) (map[string]*tariff.Tariff, fault.List) {
	named := map[string][]byte{}
	for i, text := range files {
		named[string(rune('a'+i))] = []byte(text)
	}
	var faults fault.List
	return tariff.ParseAll(named, &faults), faults
}

func withRates(rows string) string { return "{id: x, jurisdiction: interstate, rates: [" + rows + "]}" }

func TestWhichRatePricesACall(t *testing.T) {
	const (
		old     = "{element: transit, rate: 9, from: 2000-01-01}, "
		bands   = "{element: transport, max_miles: 8, rate: 1, from: 2020-01-01}, {element: transport, min_miles: 9, max_miles: 25, rate: 2, from: 2020-01-01}"
		zones   = "{element: transport, zone: A, rate: 1, from: 2020-01-01}, {element: transport, zone: b, rate: 2, from: 2020-01-01}"
		ended   = "{element: transport, rate: 1, from: 2020-01-01, through: 2024-03-15}"
		redrawn = "{element: transport, max_miles: 25, rate: 1, from: 2020-01-01, through: 2024-06-30}, " +
			"{element: transport, max_miles: 24, rate: 2, from: 2024-07-01}"
	)
	for _, c := range []struct {
		rows string
		call tariff.Case
		day  string
		want string
	}{
		{bands, tariff.Case{Miles: 8}, "2024-03-01", "1"},
		{bands, tariff.Case{Miles: 9}, "2024-03-01", "2"},
		{bands, tariff.Case{Miles: 25}, "2024-03-01", "2"},
		{bands, tariff.Case{Miles: 26}, "2024-03-01", "no mileage band of transport in x holds 26 miles"},
		{redrawn, tariff.Case{Miles: 25}, "2024-06-30", "1"},
		{redrawn, tariff.Case{Miles: 25}, "2024-07-01", "no mileage band of transport in x holds 25 miles"},
		{zones, tariff.Case{Zone: "a"}, "2024-03-01", "1"},
		{zones, tariff.Case{Zone: "c"}, "2024-03-01", "x prices transport by zone; set the end office's zone in offices.csv to a or b"},
		{zones, tariff.Case{}, "2024-03-01", "x prices transport by zone"},
		{"{element: transport, routing: tandem, rate: 1, from: 2020-01-01}", tariff.Case{Routing: tariff.DirectRouted}, "2024-03-01", "not charged"},
		{ended, tariff.Case{}, "2024-03-15", "1"},
		{ended, tariff.Case{}, "2024-03-16", "not charged"},
		{ended + ", {element: transport, rate: 2, from: 2024-03-17}", tariff.Case{}, "2024-03-16", "the known rates of x begin on 2024-03-17"},
		{old + "{element: transport, rate: 2, from: 2024-07-01}", tariff.Case{}, "2024-03-16", "the known rates of x begin on 2024-07-01"},
		{old + "{element: transport, rate: 2, from: 2024-07-01, new: true}", tariff.Case{}, "2024-03-16", "not charged"},
		{old + "{element: transport, zone: a, rate: 2, from: 2024-07-01, new: true}", tariff.Case{}, "2024-03-16", "not charged"},
		{old + "{element: transport, rate: 2, from: 2024-07-01, new: true}", tariff.Case{}, "2024-07-01", "2"},
	} {
		tariffs, faults := parseAll(withRates(c.rows))
		got := "not charged"
		if rate, err := tariffs["a"].Rate(tariff.Transport, c.call, date(c.day)); err != nil {
			got = err.Error()
		} else if rate != nil {
			got = rate.Amount.String()
		}
		if !strings.HasPrefix(got, c.want) || faults != nil {
			t.Errorf("%+v: got %s; faults %v", c, got, faults)
		}
	}
}

func TestRowsThatWinBySurprise(t *testing.T) {
	const narrow, july = "{element: transport, toll_free: true, rate: 1, from: 2020-01-01", "{element: transport, rate: 2, from: 2024-07-01"
	for rows, want := range map[string]string{
		narrow + "}, " + july + "}":                      "loses to the older, narrower one on line 1 (toll-free); give that row 'through: 2024-06-30'",
		narrow + ", through: 2024-06-30}, " + july + "}": "",
		narrow + "}, " + july + "}, {element: transport, toll_free: true, rate: 1, from: 2024-07-01}": "",
		"{element: transport, min_miles: 9, rate: 1, from: 2020-01-01}, " + july + "}":                "(9 miles or more)",
		"{element: transport, rate: 1, from: 2020-01-01}, " + july + ", through: 2024-09-30}":         "the older one on line 1 applies again",
	} {
		tariffs, faults := parseAll(withRates(rows))
		if got := tariffs["a"].Warnings.Error(); !strings.Contains(got, want) || want == "" && got != "" || faults != nil {
			t.Errorf("%s: got %q; faults %v", rows, got, faults)
		}
	}
	for id, builtIn := range tariff.BuiltIn() {
		if builtIn.Warnings != nil {
			t.Errorf("%s: %v", id, builtIn.Warnings)
		}
	}
}

func TestATariffBuildsOnAnother(t *testing.T) {
	tariffs, faults := parseAll(
		"{id: mine, extends: base, changes: [{from: 2024-09-01, rules: {default_piu: none}}], terms: {dispute_days: 7}}",
		`{id: base, extends: airus-id, rates: [{element: tandem_switching, rate: 1, from: 2024-07-01}],
		  changes: [{from: 2024-07-01, rules: {default_piu: 20}, terms: {due: {days: 10}, dispute_days: 60}}]}`)
	if faults != nil {
		t.Fatal(faults)
	}
	mine := tariffs["a"]
	for day, want := range map[string]string{
		"2024-06-30": "0.001062 airus-id {0 true} 30 7",
		"2024-07-01": "1 base {20 true} 10 7",
		"2024-09-01": "1 base {0 false} 10 7",
	} {
		rate, err := mine.Rate(tariff.TandemSwitching, tariff.Case{Direction: tariff.Originating}, date(day))
		if err != nil {
			t.Fatal(err)
		}
		// Any version leads to any other.
		then := mine.On(date("2030-01-01")).On(date(day))
		got := fmt.Sprint(rate.Amount, " ", rate.Tariff, " ", then.Rules.DefaultPIU, int(then.DueDate(date(day))-date(day)), then.Terms.DisputeDays)
		if first := mine.Reading(1).On(date(day)); got != want || first.Rules.DefaultPIU.Valid != then.Rules.DefaultPIU.Valid || first.Terms.DevelopedPIU {
			t.Errorf("%s: got %s, want %s", day, got, want)
		}
	}
}

func TestASavedCopyTakesTheSettingsThatItLacks(t *testing.T) {
	const saved = "{id: neutral-tandem-wv, jurisdiction: intrastate, rates: [{element: transit, rate: 1, from: 2020-01-01}]"
	tariffs, faults := parseAll(saved+"}", saved+", rules: {bill_service_codes: true}}")
	silent, explicit := tariffs["a"], tariffs["b"]
	if faults != nil || !silent.Rules.ServiceCodesFree || silent.Reading(1).Rules.ServiceCodesFree || explicit.Rules.ServiceCodesFree || silent.Rules.UnknownFloor.Valid {
		t.Errorf("got %+v; faults %v", silent.Rules, faults)
	}
}

func TestFaultsInElementsAndBuildingOn(t *testing.T) {
	declaring := func(element string) string {
		return "{id: x, extends: airus-wv, elements: [{name: N, " + element + "}]}"
	}
	for _, c := range []struct {
		files []string
		want  string
	}{
		{[]string{"{id: x, extends: nowhere}"}, `there is no other tariff "nowhere"`},
		{[]string{"{id: x, extends: x}"}, `there is no other tariff "x"`},
		{[]string{"{id: x, extends: y}", "{id: y, extends: x}"}, "builds on this tariff in turn"},
		{[]string{"{id: x, jurisdiction: interstate, concurs_in: airus-wv}"}, "cannot build on a state one"},
		{[]string{"{id: y, jurisdiction: intrastate, extends: x}", withRates("{element: transit, rate: 1, from: 2020-01-01}")}, "use concurs_in"},
		{[]string{"{id: x, concurs_in: airus-wv}"}, "jurisdiction: is missing"},
		{[]string{"{id: x, extends: airus-wv, changes: [{from: 2024-07-01}, {from: 2024-01-01}]}"}, "is not after the change before it"},
		{[]string{"{id: x, extends: airus-wv, rules: {measured_piu: maybe}, changes: [{from: 2024-07-01, rules: {default_piu: 5}}]}"}, `"maybe" is not known`},
		{[]string{declaring("id: transit, like: transit, per: minute")}, "cannot name an element"},
		{[]string{declaring("id: a, like: end_office_switching, per: query")}, "cannot be priced per query"},
		{[]string{declaring("id: a, like: affiliate_cap, per: minute")}, `"affiliate_cap" is not known`},
		{[]string{withRates("{element: transport, min_miles: 9, max_miles: 8, rate: 1, from: 2020-01-01}")}, "is below min_miles"},
		{[]string{withRates("{element: transport, rate: 1, from: 2020-01-01, through: 2019-12-31}")}, "is before from"},
		{[]string{withRates("{element: transport, max_miles: 8, rate: 1, from: 2020-01-01}, {element: transport, min_miles: 8, rate: 2, from: 2020-01-01}")}, "ties with"},
	} {
		if _, faults := parseAll(c.files...); len(faults) != 1 || !strings.Contains(faults.Error(), c.want) {
			t.Errorf("%s: got %q, want %q", c.files, faults.Error(), c.want)
		}
	}
}
