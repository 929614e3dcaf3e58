package invoice_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// draftUnder drafts a month as an edition reads the folder. Calls are classified as they are today.
func draftUnder(edition int, folder *carrier.Folder, period calendar.Period, traffic []calls, lastMonth *carrier.Folder) []invoice.Invoice {
	read := folder.Reading(edition)
	var all []usage.Sum
	for _, c := range traffic {
		day, _ := calendar.ParseDate(c.day)
		r := c.record
		r.SeizedAt = cdr.At(day.Time().Add(17 * time.Hour))
		r.ReleasedAt = r.SeizedAt + 60_000
		if r.Cause == 0 {
			r.AnsweredAt = r.SeizedAt
		}
		class, _ := classify.New(folder).Classify(&r)
		sum := usage.SumOf(rating.New(read).Rate(class, folder.Basis, r.SeizedAt), &r, folder.Company.Zone)
		for _, n := range []*int64{&sum.Calls, &sum.SeizedMS, &sum.AnsweredMS, &sum.TollFreeQueries, &sum.LNPQueries} {
			*n *= c.count
		}
		all = append(all, sum)
	}
	before := invoice.Before{Calls: usage.Measured{}, Reading: lastMonth}
	for _, quarter := range invoice.QuartersNeeded(read, period) {
		before.Calls.Add(quarter, all)
	}
	sums := slices.DeleteFunc(all, func(s usage.Sum) bool { return !period.Contains(s.Day) })
	return invoice.DraftWith(read, period, usage.Bill(read, period, sums), before)
}

// priced lists some invoices' lines as "item jurisdiction amount", with a service in place of no jurisdiction.
func priced(invoices []invoice.Invoice) string {
	var lines []string
	for _, inv := range invoices {
		for _, l := range inv.Lines {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(l.Item, " ", cmp.Or(string(l.Jurisdiction), string(l.Service)), " ", l.Amount.StringFixed(2))), " "))
		}
		for _, u := range inv.Unpriced {
			lines = append(lines, "unpriced "+u.Item)
		}
	}
	return strings.Join(lines, ", ")
}

// state has one rate for each jurisdiction's minutes, so that an amount shows its split. It builds on a built-in tariff.
func state(id string, own files) files {
	all := files{
		"tariffs/fcc.yaml": `{id: fcc, jurisdiction: interstate, rates: [
			{element: end_office_switching, rate: 0.01, from: 2000-01-01}, {element: blocked_call, rate: 0.5, from: 2000-01-01}],
			charges: [{item: dedicated_port_ds1, per: month, rate: 10, from: 2000-01-01}, {item: entrance_facility_ds1, per: month, rate: 10, from: 2000-01-01},
			{item: bna_query, per: once, rate: 0, from: 2000-01-01}, {item: bna_setup, per: once, rate: 0, from: 2000-01-01}]}`,
		"tariffs/state.yaml": "{id: " + id + ", extends: " + id + ", rates: [{element: end_office_switching, rate: 0.1, from: 2000-01-01}]}",
		"offices.csv": "clli,type,owner,state,v,h,ilec_area\nT,tandem,company,WV,5498,2895,frontier\nE,end_office,company,WV,5527,2873,frontier\n" +
			"F,end_office,company,WV,5527,2873,frontier\nO,end_office,other,WV,5498,2895,other",
		"customers.csv":    "id,name,kind,non_carrier,incumbent\nixc,Toll,ixc,,\nlec,Local,lec,,\ncell,Wireless,cmrs,,\nisp,Internet,voip,yes,\nbell,Bell,lec,,yes",
		"trunk_groups.csv": "switch,id,customer,far_end\nE,ixc,ixc,\nE,more,ixc,\nF,ixc,ixc,\nE,cell,cell,\nE,lec,lec,\nE,bell,bell,\nT,ixc,ixc,\nT,isp,isp,\nT,lec,lec,\nT,O,,O",
		"numbering.csv":    "prefix,state,lata,local_area\n304-720,WV,1,A\n304-721,WV,1,A\n304-722,WV,1,B\n304-730,WV,2,C",
	}
	maps.Copy(all, own)
	return all
}

func with(r cdr.Record, change func(*cdr.Record)) cdr.Record {
	change(&r)
	return r
}

func TestEachCorrectionAndTheFirstReading(t *testing.T) {
	const (
		eos, narrowed = "end_office_switching ", "!customer,state,factor,percent,effective,end_office,switch,trunk_group\n"
		ports, port   = "P,ixc,dedicated_port_ds1,,E,10,", "dedicated_port_ds1 "
		reported      = "ixc,WV,piu,10,2020-01-01"
	)
	var (
		unplaced = cdr.Record{Switch: "E", Egress: "ixc", Calling: "3047200001", Called: "anywhere"}
		inbound  = cdr.Record{Switch: "E", Ingress: "ixc", Called: "3047200001"}
		wireless = cdr.Record{Switch: "E", Ingress: "cell", Called: "3047200001"}
		atF      = func(r *cdr.Record) { r.Switch = "F" }
		march    = func(count int64, r cdr.Record) calls { return calls{"2024-03-09", count, r} }
		measured = []calls{{"2024-01-09", 90, interstate}, {"2024-02-09", 10, intrastate}}
	)
	for _, c := range []struct {
		name, tariff, month string
		files               files
		traffic             []calls
		now, first          string
	}{
		{"a group's factor, then an end office's, then the customer's", airus, "2024-03",
			files{"factors.csv": narrowed + "ixc,WV,piu,0,2020-01-01,,,\nixc,WV,piu,50,2020-01-01,E,,\nixc,WV,piu,100,2020-01-01,,E,more"},
			[]calls{march(100, unplaced), march(100, with(unplaced, func(r *cdr.Record) { r.Egress = "more" })), march(100, with(unplaced, atF))},
			eos + "interstate 1.50, " + eos + "intrastate 5.00, " + eos + "intrastate 10.00", eos + "intrastate 20.00, " + eos + "intrastate 10.00"},
		{"the PIU is measured at each end office", airus, "2024-03", nil,
			[]calls{march(100, interstate), march(100, with(intrastate, atF)), march(100, inbound)},
			eos + "interstate 1.00, " + eos + "interstate 1.00, " + eos + "intrastate 10.00",
			eos + "interstate 1.00, " + eos + "interstate 0.50, " + eos + "intrastate 5.00, " + eos + "intrastate 10.00"},
		{"a wireless customer's terminating PIU", airus, "2024-03",
			files{"factors.csv": "cell,WV,piu_terminating,100,2020-01-01\ncell,WV,piu,0,2020-01-01"}, []calls{march(200, wireless)},
			eos + "interstate 1.00", eos + "intrastate 10.00"},
		{"a wireless default of 0 in Maryland", "airus-md", "2024-03", nil, []calls{march(200, wireless)},
			eos + "intrastate 10.00", eos + "interstate 0.50, " + eos + "intrastate 5.00"},
		{"blocked interstate calls", airus, "2024-03", files{"blocking_notices.csv": "switch,trunk_group,notified\nE,ixc,2024-01-01"},
			[]calls{march(100, with(interstate, func(r *cdr.Record) { r.Cause = 34 }))}, "blocked_call interstate 50.00", "blocked_call intrastate 1.00"},
		{"service codes", neutral, "2024-03", nil, []calls{march(100, with(intrastate, func(r *cdr.Record) { r.Called = "3049761234" }))},
			"", eos + "intrastate 10.00"},
		{"a facility's developed PIU", airus, "2024-04", files{"facilities.csv": ports + "2024-01-10", "factors.csv": reported}, measured,
			port + "intrastate 60.00, " + port + "interstate 90.00", port + "intrastate 540.00, " + port + "interstate 10.00"},
		{"BNA", airus, "2024-03", files{"charges.csv": "2024-03-04,ixc,WV,bna_query,10000\n2024-03-04,ixc,WV,bna_setup", "factors.csv": "ixc,WV,piu,80,2020-01-01"}, nil,
			"bna_query intrastate 400.00, bna_setup intrastate 25.00", "bna_query intrastate 2000.00, bna_setup intrastate 125.00"},
		{"the minimum month", airus, "2024-02", files{"facilities.csv": "F,ixc,entrance_facility_ds3,,E,1,2024-02-15,2024-03-14,0"}, nil,
			"entrance_facility_ds3 intrastate 350.00, entrance_facility_ds3 intrastate 326.67, entrance_facility_ds3 intrastate 23.33, entrance_facility_ds3 intrastate 775.00",
			"entrance_facility_ds3 intrastate 350.00, entrance_facility_ds3 intrastate 326.67, entrance_facility_ds3 intrastate 775.00"},
		{"a quarter bay", neutral, "2024-03", files{"facilities.csv": "B,lec,collocation_quarter_bay,,T,1.5,2024-01-01"}, nil,
			"collocation_quarter_bay intrastate 24.88", "collocation_quarter_bay intrastate 18.66"},
	} {
		folder := load(t, c.tariff, state(c.tariff, c.files))
		for edition, want := range map[int]string{1: c.first, carrier.Edition: c.now} {
			if got := priced(draftUnder(edition, folder, month(c.month), c.traffic, nil)); got != want {
				t.Errorf("%s, edition %d:\n got %s\nwant %s", c.name, edition, got, want)
			}
		}
	}
}

func TestWhichPIUSplitsAFacility(t *testing.T) {
	const reported, developed = "dedicated_port_ds1 intrastate 54.00, dedicated_port_ds1 interstate 1.00", "dedicated_port_ds1 intrastate 6.00, dedicated_port_ds1 interstate 9.00"
	traffic := []calls{{"2024-01-09", 90, interstate}, {"2024-02-09", 10, intrastate}}
	for _, c := range []struct{ name, tariff, month, row, want string }{
		{"March bills April, by the quarter that has just ended", airus, "2024-03", "dedicated_port_ds1,,E,1,2024-01-10", developed},
		{"under Peerless too", "peerless-va", "2024-05", "dedicated_port_ds1,,E,1,2024-01-10", developed},
		{"the quarter that it starts in", airus, "2024-05", "dedicated_port_ds1,,E,1,2024-04-01", reported},
		{"a quarter with no calls", airus, "2024-06", "dedicated_port_ds1,,E,1,2024-01-10", reported},
		{"its own", airus, "2024-04", "dedicated_port_ds1,,E,1,2024-01-10,,10", reported},
		{"an entrance facility", airus, "2024-04", "entrance_facility_ds1,,E,1,2024-01-10", "entrance_facility_ds1 intrastate 142.34, entrance_facility_ds1 interstate 1.00"},
		{"a tariff that develops none", neutral, "2024-04", "dedicated_port_ds1,,E,1,2024-01-10", "dedicated_port_ds1 intrastate 270.00, dedicated_port_ds1 interstate 1.00"},
	} {
		folder := load(t, c.tariff, state(c.tariff, files{"facilities.csv": "P,ixc," + c.row, "factors.csv": "ixc,WV,piu,10,2020-01-01"}))
		if got := priced(draftUnder(carrier.Edition, folder, month(c.month), traffic, nil)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestACreditIsSplitAsItsDaysWereBilled(t *testing.T) {
	folder := load(t, airus, state(airus, files{
		"facilities.csv": "P,ixc,dedicated_port_ds1,,E,30,2024-01-10,2024-04-30", "factors.csv": "ixc,WV,piu,0,2020-01-01",
		"outages.csv": "P,2024-04-05 00:00,2024-04-05 20:00",
	}))
	for edition, want := range map[int]string{1: "dedicated_port_ds1 intrastate -60.00", carrier.Edition: "dedicated_port_ds1 interstate -10.00"} {
		if got := priced(draftUnder(carrier.Edition, folder, month("2024-04"), []calls{{"2024-01-09", 9, interstate}}, folder.Reading(edition))); got != want {
			t.Errorf("billed under edition %d: got %s", edition, got)
		}
	}
}

func TestProvisions(t *testing.T) {
	const eos, ds3, advance = "end_office_switching ", "entrance_facility_ds3 intrastate ", "advance_payment "
	const term = "!id,customer,item,to_office,start,end,piu,minimum_months,discontinued\nF,ixc,entrance_facility_ds3,E,2024-01-01,2024-03-31,0,6,"
	march := func(r cdr.Record) []calls { return []calls{{"2024-03-09", 1000, r}} }
	ordered := func(charge string, starts ...string) files {
		own := files{"charges.csv": charge}
		for i, start := range starts {
			own["facilities.csv"] += fmt.Sprintf("F%d,ixc,entrance_facility_ds3,,E,1,%s,,0,o\n", i, start)
		}
		return own
	}
	for _, c := range []struct {
		name, tariff, month string
		files               files
		traffic             []calls
		want                string
	}{
		{"the end office for a non-carrier", neutral, "2024-03", nil,
			march(cdr.Record{Switch: "T", Ingress: "isp", Egress: "ixc", Calling: "3047200001", Called: "3047300001"}), eos + "intrastate 100.00"},
		{"the tandem for a carrier", neutral, "2024-03", nil,
			march(cdr.Record{Switch: "T", Ingress: "lec", Egress: "ixc", Calling: "3047200001", Called: "3047300001"}), "tandem_switching intrastate 1.52"},
		{"transit to a non-carrier is still transit", neutral, "2024-03", nil, march(with(transit, func(r *cdr.Record) { r.Egress = "isp" })), "transit transit 1.64"},
		{"the surrogate", neutral, "2024-03", files{"factors.csv": "lec,WV,npa_nxx_surrogate,40,2020-01-01"},
			march(cdr.Record{Switch: "T", Ingress: "lec", Egress: "isp", Calling: "3047300001", Called: "3047200001"}), eos + "intrastate 60.00, transit transit 0.66"},
		{"the incumbent's intraLATA calls", "peerless-va", "2024-03", nil,
			march(cdr.Record{Switch: "E", Ingress: "bell", Calling: "3047220001", Called: "3047200001"}), ""},
		{"another carrier's", "peerless-va", "2024-03", nil,
			march(cdr.Record{Switch: "E", Ingress: "lec", Calling: "3047220001", Called: "3047200001"}), eos + "intrastate 100.00"},
		// 700 + 700/1.005 + 700/1.005/1.005 = 2089.57
		{"the rest of a term at present value", airus, "2024-02", files{"facilities.csv": term + "yes"}, nil, ds3 + "700.00, " + ds3 + "2100.00, " + ds3 + "-10.43"},
		{"in full if the customer left", airus, "2024-02", files{"facilities.csv": term}, nil, ds3 + "700.00, " + ds3 + "2100.00"},
		{"an advance payment", airus, "2024-02", ordered("2024-02-05,ixc,WV,advance_payment,,,,o", "2024-06-01", "2024-09-01"), nil, advance + "2950.00"},
		{"credited as each part starts", airus, "2024-06", ordered("2024-02-05,ixc,WV,advance_payment,,,,o", "2024-06-01", "2024-09-01"), nil,
			ds3 + "700.00, " + ds3 + "700.00, " + ds3 + "775.00, " + advance + "-1475.00"},
		{"but not for a part that was cancelled", airus, "2024-06", ordered("2024-02-05,ixc,WV,advance_payment,,,2950,o", "2024-06-01"), nil,
			ds3 + "700.00, " + ds3 + "700.00, " + ds3 + "775.00, " + advance + "-1475.00"},
		{"nothing to work it out from", airus, "2024-02", ordered("2024-02-05,ixc,WV,advance_payment,,,,o"), nil, "unpriced advance_payment"},
	} {
		folder := load(t, c.tariff, state(c.tariff, c.files))
		if got := priced(draftUnder(carrier.Edition, folder, month(c.month), c.traffic, nil)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestRulesAndOwnElementsReachTheInvoice(t *testing.T) {
	own := func(more string) string {
		return "{id: own, jurisdiction: intrastate, " + more + "}"
	}
	const eos = "{element: end_office_switching, rate: 0.1, from: 2000-01-01}"
	unplaced := cdr.Record{Switch: "E", Egress: "ixc", Calling: "3047200001", Called: "anywhere", LNPQuery: true}
	for _, c := range []struct {
		name  string
		files files
		want  string
	}{
		{"a rule that changes in the month",
			files{"tariffs/state.yaml": own("rates: [" + eos + "], rules: {default_piu: 0}, changes: [{from: 2024-03-15, rules: {default_piu: 100}}]")},
			"end_office_switching interstate 2.00, end_office_switching intrastate 10.00"},
		{"an element per query",
			files{"tariffs/state.yaml": own(`rules: {default_piu: 0}, elements: [{id: dip, name: Dip, like: lnp_query, per: query}],
				rates: [{element: dip, rate: 0.01, from: 2000-01-01}]`)}, "dip intrastate 3.00"},
		{"a contract for one", files{
			"tariffs/state.yaml": own(`rules: {default_piu: 0}, elements: [{id: info, name: Info, like: end_office_switching, per: 100 minutes}],
				rates: [{element: info, rate: 1, from: 2000-01-01}]`),
			"contracts.csv": "K,ixc,WV,info,,0.25,2024-03-15",
		}, "info intrastate 0.50, info intrastate 1.00"},
		{"the interstate rate for one that only the state has",
			files{"tariffs/state.yaml": own(`rules: {default_piu: 0}, elements: [{id: info, name: Info, like: end_office_switching, per: minute}],
				rates: [{element: info, rate: interstate, from: 2000-01-01}]`)}, "unpriced info"},
	} {
		traffic := []calls{{"2024-03-14", 100, unplaced}, {"2024-03-15", 200, unplaced}}
		if got := priced(draftUnder(carrier.Edition, load(t, "own", state("own", c.files)), month("2024-03"), traffic, nil)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	const confirm = "billing: {confirmed_rates: [{tariff: airus-wv, item: transit, rate: "
	// A copy that was saved from the first release has no doubt marked, and does not split BNA.
	const saved = `{id: airus-wv, jurisdiction: intrastate, rates: [{element: transit, rate: 0.035, from: 2014-06-02}],
		charges: [{item: bna_query, per: once, rate: 0.20, by_piu: false, from: 2014-06-02}]}`
	wireless := cdr.Record{Switch: "E", Ingress: "cell", Called: "3047200001"}
	for _, c := range []struct {
		name, tariff string
		files        files
		record       cdr.Record
		want         string
	}{
		{"a doubtful rate", airus, nil, transit, "add {tariff: airus-wv, item: transit, rate: 0.035} to billing.confirmed_rates"},
		{"not billed", airus, nil, intrastate, ""},
		{"confirmed", airus, files{"settings": confirm + "0.0350}]}"}, transit, ""},
		{"confirmed at another rate", airus, files{"settings": confirm + "0.0035}]}"}, transit, "is doubtful"},
		{"under a contract", airus, files{"contracts.csv": "K,lec,WV,transit,,0.035,2024-01-01"}, transit, ""},
		{"in a saved copy", airus, files{"tariffs/state.yaml": saved}, transit, "is doubtful"},
		{"a copy's row that has been corrected", airus, files{"tariffs/state.yaml": saved, "charges.csv": "2024-03-04,ixc,WV,bna_query"}, local, "before that row was corrected"},
		{"a borrowed default", airus, nil, wireless, "no inter_mta for this wireless customer, and airus-wv prints no default, so 50% is borrowed"},
		{"a printed one", neutral, nil, wireless, ""},
		{"a factor typed as a fraction", airus, files{"factors.csv": "ixc,WV,piu,0.6,2020-01-01"}, intrastate, "factors.csv:2: percent: 0.6 is read as 0.6%, not as 60%"},
		{"a facility's", airus, files{"facilities.csv": "F,ixc,dedicated_port_ds1,,E,1,2024-01-10,,.25"}, intrastate, "facilities.csv:2: piu: 0.25 is read as"},
		{"one that is meant", airus, files{"factors.csv": "ixc,WV,piu,0.6%,2020-01-01"}, intrastate, ""},
		{"a factor that the tariff lacks", airus, files{"factors.csv": "lec,WV,npa_nxx_surrogate,5,2020-01-01"}, intrastate, "has no use under airus-wv"},
	} {
		folder := load(t, c.tariff, state(c.tariff, c.files))
		warnings := slices.Clone(folder.Warnings)
		for _, inv := range draftUnder(carrier.Edition, folder, month("2024-03"), []calls{{"2024-03-09", 100, c.record}}, nil) {
			warnings = append(warnings, inv.Warnings...)
		}
		// The fixture's round rates are over the federal caps.
		warnings = slices.DeleteFunc(warnings, func(f fault.Fault) bool { return strings.Contains(f.Problem, "federal cap") })
		if got := warnings.Error(); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q", c.name, got)
		}
	}
}

func TestFaultsInNarrowedFactors(t *testing.T) {
	for row, want := range map[string]string{
		",WV,piu,5,2020-01-01,E,,":        "customer: is empty",
		"ixc,WV,piu,5,2020-01-01,E,E,ixc": "is given beside a trunk group",
		"ixc,WV,piu,5,2020-01-01,X,,":     `"X" is not in offices.csv`,
		"ixc,WV,piu,5,2020-01-01,,,ixc":   "switch: is empty",
		"ixc,WV,piu,5,2020-01-01,,E,lec":  "is another customer's",
	} {
		_, err := carrier.Load(folderFS(airus, files{"factors.csv": "!customer,state,factor,percent,effective,end_office,switch,trunk_group\n" + row}))
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v", row, err)
		}
	}
}

func TestTheOperatorAsksForTheCorrectedReading(t *testing.T) {
	folder := load(t, airus, files{"settings": "billing: {corrected_from: 2024-02}"})
	got := fmt.Sprint(folder.EditionFor(month("2024-01"), 1), folder.EditionFor(month("2024-02"), 1), load(t, airus, nil).EditionFor(month("2024-02"), 1))
	if got != "1 2 1" {
		t.Errorf("got editions %s", got)
	}
}
