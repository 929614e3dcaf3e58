package rating_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

// raterWith returns a rater for a state tariff and, if it has rates, an interstate one.
func raterWith(t *testing.T, state string, interstateRates ...string) *rating.Rater {
	t.Helper()
	files := map[string]string{
		"offices.csv":      "clli,type,owner,state\nE,end_office,company,WV",
		"customers.csv":    "id,name,kind\nixc,I,ixc",
		"trunk_groups.csv": "switch,id,customer\nE,1,ixc",
	}
	if len(interstateRates) > 0 {
		state += ", interstate: fcc"
		files["tariffs/fcc.yaml"] = "{id: fcc, jurisdiction: interstate, rates: [" + strings.Join(interstateRates, ", ") + "]}"
	}
	files["tollgate.yaml"] = "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: " + state + "}"
	dir := fstest.MapFS{}
	for name, text := range files {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return rating.New(folder)
}

// viaTandem is a terminating call through the company's tandem to an affiliate, 20 miles away at 50%.
var viaTandem = classify.Class{
	Outcome: classify.Billed, Payer: "ixc", PayerKind: carrier.IXC, State: "WV",
	Direction: tariff.Terminating, Service: tariff.Access, Jurisdiction: tariff.Unknown,
	EndOffice: "E", Owner: tariff.Affiliate, ILECArea: "other", TandemOwner: tariff.Company,
	Link: classify.Link{Miles: 20, BillingPercent: "50"},
}

var march10 = cdr.At(time.Date(2024, 3, 10, 12, 0, 0, 0, time.UTC))

func minuteCharges(card *rating.Card, j tariff.Jurisdiction) string {
	var charges []string
	for _, c := range card.Charges {
		switch {
		case c.Jurisdiction != j || c.Element.Unit() != "minute":
		case c.Unpriced != "":
			charges = append(charges, fmt.Sprint(c.Element, " unpriced"))
		default:
			charges = append(charges, fmt.Sprint(c.Element, " ", c.Rate))
		}
	}
	return strings.Join(charges, ", ")
}

func TestAffiliateCap(t *testing.T) {
	const (
		tandem    = "{element: tandem_switching, rate: 0.001, from: 2020-01-01}"
		facility  = "{element: transport_facility, rate: 0.00001, from: 2020-01-01}"
		transport = "{element: transport, rate: 0.0002, from: 2024-03-16}"
	)
	limit := func(rate, from string) string {
		return "{element: affiliate_cap, rate: " + rate + ", from: " + from + "}"
	}
	for name, c := range map[string]struct {
		rates []string
		j     tariff.Jurisdiction
		want  string
	}{
		"a cost equal to the cap stands": {[]string{tandem, facility, limit("0.0011", "2020-01-01")}, tariff.Interstate,
			"tandem_switching 0.001, transport_facility 0.00001"},
		"the miles take it over": {[]string{tandem, facility, limit("0.00109", "2020-01-01")}, tariff.Interstate,
			"capped_tandem_transport 0.00109"},
		"a cap that has not begun limits nothing": {[]string{tandem, limit("0.0007", "2024-03-16")}, tariff.Interstate,
			"tandem_switching 0.001"},
		"over the cap, an unknown rate makes no difference": {[]string{tandem, transport, limit("0.0007", "2020-01-01")}, tariff.Interstate,
			"capped_tandem_transport 0.0007"},
		"under the cap, only the unknown rate is unpriced": {[]string{tandem, transport, limit("0.002", "2020-01-01")}, tariff.Interstate,
			"tandem_switching 0.001, transport unpriced"},
		"the state tariff takes the interstate cap": {[]string{limit("0.0007", "2020-01-01")}, tariff.Intrastate,
			"capped_tandem_transport 0.0007"},
		"the interstate tariff has no cap to take": {[]string{tandem}, tariff.Intrastate, "tandem_switching 0.001098, transport 0.000015"},
		"none of the interstate rates have begun":  {[]string{limit("0.0007", "2025-01-01")}, tariff.Intrastate, "capped_tandem_transport unpriced"},
		"there is no interstate tariff":            {nil, tariff.Intrastate, "capped_tandem_transport unpriced"},
	} {
		if got := minuteCharges(raterWith(t, "airus-wv", c.rates...).Rate(viaTandem, 0, march10), c.j); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestARateForOneILECArea(t *testing.T) {
	rater := raterWith(t, "airus-wv", "{element: tandem_switching, ilec_area: frontier, rate: 0.001, from: 2020-01-01}")
	for area, want := range map[string]string{
		"frontier": "tandem_switching 0.001", "other": "", "": "tandem_switching unpriced", "verizon": "tandem_switching unpriced",
	} {
		class := viaTandem
		class.ILECArea = area
		if got := minuteCharges(rater.Rate(class, 0, march10), tariff.Interstate); got != want {
			t.Errorf("%q: got %q, want %q", area, got, want)
		}
	}
}

func TestNeutralTandemCitesTheSectionOfTheCallsService(t *testing.T) {
	rater := raterWith(t, "neutral-tandem-wv")
	for service, want := range map[tariff.Service]string{tariff.Access: "4.2.15 4.2.16", tariff.Transit: "4.1.2 4.1.3", tariff.Local: "4.1.2 4.1.3"} {
		class := viaTandem
		class.Service, class.Blocked, class.Overflow = service, true, classify.Group{Switch: "E", ID: "1"}
		var sections []string
		for _, c := range rater.Rate(class, 0, march10).Charges {
			if c.Jurisdiction != tariff.Interstate {
				sections = append(sections, c.Section)
			}
		}
		if got := strings.Join(sections, " "); got != want {
			t.Errorf("%s: got %s, want %s", service, got, want)
		}
	}
}

func TestARateBeginsAtTheCompanysMidnight(t *testing.T) {
	rater := raterWith(t, "airus-wv",
		"{element: tandem_switching, rate: 0.001, from: 2020-01-01}", "{element: tandem_switching, rate: 0.002, from: 2024-03-16}")
	midnight := cdr.At(time.Date(2024, 3, 16, 4, 0, 0, 0, time.UTC))
	for at, want := range map[cdr.Instant]string{midnight - 1: "tandem_switching 0.001", midnight: "tandem_switching 0.002"} {
		if got := minuteCharges(rater.Rate(viaTandem, 0, at), tariff.Interstate); got != want {
			t.Errorf("at %s: got %q, want %q", at.Time(), got, want)
		}
	}
	if before := rater.Epoch(midnight - 1); before != rater.Epoch(march10) || before == rater.Epoch(midnight) {
		t.Error("the epoch does not change just where the rate does")
	}
}
