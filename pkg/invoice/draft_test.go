package invoice_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
)

const (
	airus   = "airus-wv"
	neutral = "neutral-tandem-wv"
	// trunk is 186.00 a month under airus-wv: 30.00, and 12 miles at 13.00.
	trunk = "F,ixc,direct_trunk_ds1,T,E,1,2024-01-10,,0"
)

func TestMarchInvoices(t *testing.T) {
	for _, c := range []struct{ tariff, facility, outage, recurring, oneTime, credits, due string }{
		{airus, "F,ixc,direct_trunk_ds1,T,E,1,2024-03-22,,0", "", "248", "300", "0", "2024-04-21"},
		{airus, trunk, "F,2024-03-05 08:00,2024-03-05 15:00", "186", "0", "2.48", "2024-04-21"},
		{neutral, "F,ixc,entrance_facility_ds3,,T,1,2024-01-10,,0", "F,2024-03-05 08:00,2024-03-05 10:20", "2310", "0", "8.02", "2024-05-01"},
		{neutral, "F,ixc,entrance_facility_ds1,,T,1,2024-01-10,,0", "F,2024-03-05 08:00,2024-03-05 08:40", "190", "0", "0", "2024-05-01"},
	} {
		inv := draft(load(t, c.tariff, files{"facilities.csv": c.facility, "outages.csv": c.outage}), month("2024-03"), nil)[0]
		got := fmt.Sprint(inv.Sum(invoice.Recurring), inv.Sum(invoice.OneTime), inv.Sum(invoice.Credit).Neg(), inv.BillDate, inv.DueDate)
		if want := strings.Join([]string{c.recurring, c.oneTime, c.credits, "2024-04-01", c.due}, " "); got != want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// changed returns the file of airus-wv with one setting changed.
func changed(from, to string) string {
	return strings.Replace(string(tariff.BuiltIn()[airus].Source), from, to, 1)
}

func TestCharges(t *testing.T) {
	const monthly, installed, credited = "recurring direct_trunk_ds1 ", "one_time direct_trunk_ds1 300.00", "credit direct_trunk_ds1 "
	ending := func(start, end string) files {
		return files{"facilities.csv": "F,ixc,direct_trunk_ds1,T,E,1," + start + "," + end + ",0"}
	}
	out := func(rows ...string) files {
		return files{"facilities.csv": trunk, "outages.csv": strings.Join(rows, "\n")}
	}
	creditedLater := ending("2024-01-10", "2024-03-10")
	creditedLater["tariffs/own.yaml"] = changed("terms:", "terms:\n  last_month: credited")
	for _, c := range []struct {
		name, tariff string
		files        files
		traffic      []calls
		want         []string
	}{
		{"a whole month is 30 days", airus, ending("2024-03-01", ""), nil, []string{monthly + "186.00", monthly + "186.00", installed}},
		{"not yet started", airus, ending("2024-04-01", ""), nil, nil},
		{"through the day of disconnection", airus, ending("2024-01-10", "2024-04-10"), nil, []string{monthly + "62.00"}},
		{"gone before the month in advance", airus, ending("2024-01-10", "2024-03-31"), nil, nil},
		{"unused days credited afterwards", airus, creditedLater, nil, []string{monthly + "-124.00"}},
		{"the minimum, in one period", airus, ending("2024-03-22", "2024-03-25"), nil, []string{monthly + "24.80", monthly + "161.20", installed}},
		{"the minimum, over two", airus, ending("2024-03-22", "2024-04-05"), nil, []string{monthly + "62.00", monthly + "31.00", monthly + "93.00", installed}},
		{"split by the account's PIU", airus, files{"facilities.csv": "F,ixc,direct_trunk_ds1,T,E,2,2024-01-10", "factors.csv": "ixc,WV,piu,25,2024-01-01"},
			nil, []string{monthly + "279.00", monthly + "50.00"}},
		{"no PIU", airus, files{"facilities.csv": "F,ixc,direct_trunk_ds1,T,E,1,2024-01-10"}, nil, []string{"unpriced direct_trunk_ds1"}},
		{"no interstate rate", neutral, files{"facilities.csv": "F,ixc,entrance_facility_ds1,,E,1,2024-01-10"},
			nil, []string{"recurring entrance_facility_ds1 95.00", "unpriced entrance_facility_ds1"}},
		{"described but not priced", airus, files{"facilities.csv": "F,ixc,stp_port,,E,1,2024-01-10,,0"}, nil, []string{"unpriced stp_port"}},
		{"free miles, and no PIU on transit", neutral, files{"facilities.csv": "F,lec,transit_facility_ds1,T,E,1,2024-01-10"}, nil, []string{"recurring transit_facility_ds1 315.00"}},
		{"the first trunk group is free", neutral, files{"facilities.csv": "A,lec,transit_trunk_group,,T,1,2024-01-10\nB,lec,transit_trunk_group,,T,2,2024-01-11"},
			nil, []string{"recurring transit_trunk_group 100.00"}},
		{"first and additional on one order", neutral,
			files{"facilities.csv": "A,ixc,entrance_facility_ds1,,T,2,2024-03-01,2024-03-31,0,o\nB,ixc,entrance_facility_ds1,,T,1,2024-03-01,2024-03-31,0,o"}, nil,
			[]string{"recurring entrance_facility_ds1 380.00", "recurring entrance_facility_ds1 190.00",
				"one_time entrance_facility_ds1 355.00", "one_time entrance_facility_ds1 220.00", "one_time entrance_facility_ds1 220.00"}},
		{"a contract from mid-month", airus, files{"facilities.csv": trunk, "contracts.csv": "K,ixc,WV,direct_trunk_ds1,mile,10,2024-04-11"},
			nil, []string{monthly + "62.00", monthly + "100.00"}},
		{"an item of a contract alone", airus, files{"facilities.csv": "F,ixc,rack,,E,1,2024-03-01,2024-03-31", "contracts.csv": "K,ixc,WV,rack,month,75,2024-01-01"},
			nil, []string{"recurring rack 75.00"}},

		{"short outages merge", airus, out("F,2024-03-05 08:00,2024-03-05 08:20", "F,2024-03-06 07:59,2024-03-06 08:14"), nil, []string{monthly + "186.00", credited + "-0.62"}},
		{"but not a day apart", airus, out("F,2024-03-05 08:00,2024-03-05 08:20", "F,2024-03-06 08:00,2024-03-06 08:20"), nil, []string{monthly + "186.00"}},
		{"nor under 15 minutes", airus, out("F,2024-03-05 08:00,2024-03-05 08:20", "F,2024-03-05 09:00,2024-03-05 09:14"), nil, []string{monthly + "186.00"}},
		{"overlaps count once", airus, out("F,2024-03-05 08:00,2024-03-05 10:00", "F,2024-03-05 09:00,2024-03-05 10:30"), nil, []string{monthly + "186.00", credited + "-0.62"}},
		{"a clock change", airus, out("F,2024-03-10 01:00,2024-03-10 04:30"), nil, []string{monthly + "186.00", credited + "-0.62"}},
		{"at most a month", airus, out("F,2024-03-02 00:00,2024-03-12 01:00", "F,2024-03-15 00:00,2024-03-25 00:00"), nil, []string{monthly + "186.00", credited + "-124.00", credited + "-62.00"}},
		{"credited when it ends", airus, out("F,2024-03-31 20:00,2024-04-01 04:00"), nil, []string{monthly + "186.00"}},
		{"a common cause passes the floor", neutral, out("F,2024-03-05 08:00,2024-03-05 09:30,,,x", "F,2024-03-09 08:00,2024-03-09 09:30,,,x", "F,2024-03-19 08:00,2024-03-19 09:30"),
			nil, []string{monthly + "344.00", credited + "-0.72", credited + "-0.72"}},
		{"surrendered", neutral, out("F,2024-03-05 08:00,2024-03-05 10:01,surrender"), nil, []string{monthly + "344.00", credited + "-1.19"}},
		{"asked for too late", neutral, out("F,2024-03-05 08:00,2024-03-05 18:00,,2024-06-04"), nil, []string{monthly + "344.00"}},

		{"an expedite", airus, files{"charges.csv": "2024-03-04,ixc,WV,installation,2,0,,o\n2024-03-04,ixc,WV,access_order,1,0,,o\n2024-03-04,ixc,WV,expedite,2,,,o,7"},
			nil, []string{"one_time installation 500.00", "one_time access_order 100.00", "one_time expedite 150.00"}},
		{"at most half", airus, files{"charges.csv": "2024-02-04,ixc,WV,installation,6,0,,o\n2024-03-04,ixc,WV,expedite,6,,,o,20"}, nil, []string{"one_time expedite 750.00"}},
		{"a move", airus, files{"facilities.csv": trunk, "charges.csv": "2024-03-04,ixc,WV,move,,,,,,F"}, nil, []string{monthly + "186.00", "one_time move 150.00"}},
		{"own amounts", airus, files{"charges.csv": "2024-03-04,ixc,WV,cancellation,,,412.50\n2024-03-04,ixc,WV,credit,,,20,,,,Goodwill"},
			nil, []string{"one_time cancellation 412.50", "credit credit -20.00"}},
		{"whole hours, and at least two", neutral, files{"charges.csv": "2024-03-04,ixc,WV,labor_weekend,0.5\n2024-03-04,ixc,WV,labor_day,2.25"},
			nil, []string{"one_time labor_weekend 500.00", "one_time labor_day 300.00"}},
		{"a returned check", "peerless-va", files{"payments.csv": "2024-02-25,ixc,WV,10,,,7,2024-03-02"}, nil, []string{"one_time returned_check 30.00"}},
		{"deposit interest", neutral, files{"payments.csv": "2023-03-17,ixc,WV,1000,deposit\n2024-03-15,ixc,WV,1000,deposit_refunded"}, nil, []string{"credit deposit_interest -80.00"}},
		{"at a rate not given", airus, files{"payments.csv": "2023-03-17,ixc,WV,1000,deposit\n2024-03-15,ixc,WV,1000,deposit_applied"}, nil, []string{"unpriced deposit_interest"}},
		{"taxes, after credits", airus, files{"facilities.csv": trunk, "outages.csv": "F,2024-03-05 08:00,2024-03-05 15:00",
			"taxes.csv": "State,WV,6,2024-01-01,recurring,intrastate\nFederal,WV,3,2024-01-01,,interstate\nLater,WV,3,2024-04-02"},
			[]calls{{"2024-03-05", 50_000, interstate}}, []string{monthly + "186.00", credited + "-2.48", "tax State 11.01", "tax Federal 3.00"}},

		{"recording or ANI, never both", airus, files{"options.csv": "ixc,WV,ani,2024-01-01\nixc,WV,recording,2024-03-10"},
			[]calls{{"2024-03-09", 100, intrastate}, {"2024-03-10", 1000, intrastate}, {"2024-03-10", 500, interstate}},
			[]string{"one_time ani 2.00", "one_time recording 25.00", "one_time recording 5.00"}},
		{"payphones", airus, files{"options.csv": "ixc,WV,payphone_recovery,2024-01-01", "factors.csv": "ixc,WV,piu,50,2024-01-01"},
			[]calls{{"2024-03-09", 7, payphone}, {"2024-03-09", 100, intrastate}}, []string{"one_time payphone_recovery 3.50"}},
		{"rerouted transit", neutral, files{"charges.csv": "2024-03-31,lec,WV,rerouted_transit,10000,,0.003"},
			[]calls{{"2024-03-09", 50_000, transit}}, []string{"one_time rerouted_transit 30.00", "credit rerouted_transit -16.42"}},
		{"more than was carried", neutral, files{"charges.csv": "2024-03-31,lec,WV,rerouted_transit,10000,,0"}, []calls{{"2024-03-09", 50, transit}}, []string{"unpriced rerouted_transit"}},
	} {
		if got := amounts(draft(load(t, c.tariff, c.files), month("2024-03"), c.traffic), false); !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
}

func TestContractsAndTheHighestRate(t *testing.T) {
	const switching = "usage end_office_switching "
	twoDays := []calls{{"2024-03-10", 10_000, intrastate}, {"2024-03-11", 10_000, intrastate}, {"2024-03-11", 10_000, interstate}}
	for _, c := range []struct {
		name, tariff string
		files        files
		traffic      []calls
		want         []string
	}{
		{"through its last day", airus, files{"contracts.csv": "K,ixc,WV,end_office_switching,,0.001,2024-01-01,2024-03-10"}, twoDays,
			[]string{switching + "20.00", switching + "10.00", switching + "37.22"}},
		{"the narrowest wins", airus, files{"contracts.csv": "K,ixc,WV,end_office_switching,,0.001,2024-01-01\nK,ixc,WV,end_office_switching,,0.0005,2024-01-01,,interstate"}, twoDays,
			[]string{switching + "5.00", switching + "20.00"}},
		{"another customer's", airus, files{"contracts.csv": "K,lec,WV,end_office_switching,,0.001,2024-01-01"}, twoDays[:1], []string{switching + "37.22"}},
		{"bill-and-keep", airus, nil, []calls{{"2024-03-10", 10_000, local}}, nil},
		{"local termination", airus, files{"contracts.csv": "K,lec,WV,local_termination,,0.0007,2024-01-01"}, []calls{{"2024-03-10", 10_000, local}}, []string{"usage local_termination 7.00"}},
		{"stripped signalling", neutral, files{"options.csv": "ixc,WV,highest_rate,2024-03-11"}, twoDays,
			[]string{"usage highest_rate 47.44", switching + "22.73", "usage highest_rate 47.44"}},
		{"under a tariff with no such rule", airus, files{"options.csv": "ixc,WV,highest_rate,2024-03-01"}, twoDays[:1], []string{"unpriced highest_rate"}},
	} {
		if got := amounts(draft(load(t, c.tariff, c.files), month("2024-03"), c.traffic), true); !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
}

func TestOnlyWhatChangesACardChangesTheBasis(t *testing.T) {
	basis := load(t, neutral, nil).Basis
	for _, c := range []struct {
		files files
		stale bool
	}{
		{files{"contracts.csv": "K,ixc,WV,transit,,0.001,2024-01-01"}, true},
		{files{"options.csv": "ixc,WV,highest_rate,2024-03-11"}, true},
		{files{"contracts.csv": "K,ixc,WV,direct_trunk_ds1,mile,10,2024-04-11", "facilities.csv": trunk, "payments.csv": "2024-02-25,ixc,WV,10"}, false},
	} {
		if stale := load(t, neutral, c.files).Basis != basis; stale != c.stale {
			t.Errorf("%v: stale is %v", c.files, stale)
		}
	}
}

// The tariff package holds the figures. Here each goes from a row of the folder to a line.
func TestEveryPricedRowCanBeBilled(t *testing.T) {
	file, err := os.Open("../tariff/testdata/rates.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		id, unit, rate, item, office := row[0], row[4], decimal.RequireFromString(row[5]), row[7], "E"
		if tariff.IsElement(item) || rate.IsZero() {
			continue
		}
		if strings.Contains(row[3], "Other ILEC") {
			office = "O"
		}
		own := files{"factors.csv": "ixc,WV,piu,0,2024-01-01"}
		switch unit {
		case "month", "month-mile":
			own["facilities.csv"] = "!id,customer,item,to_office,quantity,start,miles\nF,ixc," + item + "," + office + ",2,2024-01-01,6"
		case "message", "attempt", "call":
			own["options.csv"] = "ixc,WV," + item + ",2024-01-01"
		default:
			own["charges.csv"] = "!date,customer,state,item,quantity,office\n2024-03-01,ixc,WV," + item + ",2," + office
		}
		inv := draft(load(t, id, own), month("2024-03"), []calls{{"2024-03-09", 1000, payphone}})[0]
		billed := slices.ContainsFunc(inv.Lines, func(l invoice.Line) bool {
			return l.Item == item && l.Amount.IsPositive() && (l.Rate.Equal(rate) || strings.Contains(l.Description, "$"+invoice.Rate(rate)))
		})
		if !billed {
			t.Errorf("%v: got %q", row, amounts([]invoice.Invoice{inv}, false))
		}
	}
}

func TestBillDay(t *testing.T) {
	folder := load(t, neutral, files{
		"customers.csv": "id,name,kind,bill_day\nixc,Long Distance,ixc,15\nlec,Local,lec,", "settings": "billing: {bill_day: 5}",
		"facilities.csv": "F,ixc,entrance_facility_ds1,,T,1,2024-04-05,,0",
		// Fifteen business days later is 11 March: too late for a period from the 5th.
		"factors.csv": "ixc,WV,piu,10,,2024-02-16\nlec,WV,piu,10,,2024-02-16",
	})
	if got := fmt.Sprint(folder.Factors[0].Effective, folder.Factors[1].Effective); got != "2024-03-15 2024-04-05" {
		t.Errorf("the factors take effect on %s", got)
	}
	inv := draft(folder, month("2024-03"), nil)[0]
	if got := fmt.Sprint(inv.Period.First, inv.BillDate, inv.DueDate, inv.Sum(invoice.Recurring)); got != "2024-03-15 2024-04-15 2024-05-15 253.33" {
		t.Errorf("got %s", got)
	}
}

func TestWarnings(t *testing.T) {
	folder := load(t, "peerless-va", files{"factors.csv": "ixc,WV,piu,0,,2023-10-21\nixc,WV,piu,60,,2024-01-22"})
	traffic := []calls{{"2024-02-09", 1000, intrastate}, {"2024-03-09", 2000, payphone}}
	inv := new(books).issue(t, folder, month("2024-03"), traffic)[0]
	for warnings, wants := range map[string][]string{
		folder.Advice.Error(): {"query costs $0.0045, above the federal cap of $0.0002", "factors.csv:3: received: this piu report is late", "large change, from 0 to 60"},
		inv.Warnings.Error():  {"end office costs $0.003852, above the federal cap", "due by 2024-01-21, so it waits until 2024-05-01", "usage is $7.70, a large change from last month's $3.85"},
	} {
		for _, want := range wants {
			if !strings.Contains(warnings, want) || strings.Contains(warnings, "factors.csv:2") {
				t.Errorf("%q lacks %q, or faults a report that was on time", warnings, want)
			}
		}
	}
}
