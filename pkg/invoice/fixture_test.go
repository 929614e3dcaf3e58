package invoice_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// files are those of a carrier folder. Each sheet's rows go under its usual header, unless they
// start with their own after a !.
type files map[string]string

var headers = files{
	"facilities.csv": "id,customer,item,from_office,to_office,quantity,start,end,piu,order",
	"outages.csv":    "facility,from,to,kind,requested,ticket",
	"charges.csv":    "date,customer,state,item,quantity,piu,rate,order,days_gained,facility,description",
	"contracts.csv":  "id,customer,state,item,per,rate,start,end,jurisdiction",
	"options.csv":    "customer,state,option,start,end",
	"payments.csv":   "date,customer,state,amount,kind,invoice,reference,returned",
	"disputes.csv":   "customer,state,invoice,amount,opened,resolved,credited",
	"taxes.csv":      "name,state,percent,start,on,jurisdiction",
	"factors.csv":    "customer,state,factor,percent,effective,received",
	"accounts.csv":   "customer,state,opening_balance,opening_due",
}

// The tandem T is 12 miles from the end office E, and O is another company's.
func folderFS(tariffID string, own files) fstest.MapFS {
	all := files{
		"tollgate.yaml":    "company: {name: Test, time_zone: America/New_York}\ntariffs: {interstate: fcc, WV: " + tariffID + "}\n" + own["settings"],
		"offices.csv":      "clli,type,owner,state,v,h,ilec_area\nT,tandem,company,WV,5498,2895,frontier\nE,end_office,company,WV,5527,2873,frontier\nO,end_office,other,WV,5498,2895,other",
		"customers.csv":    "id,name,kind\nixc,Long Distance,ixc\nlec,Local,lec",
		"trunk_groups.csv": "switch,id,customer,far_end\nE,ixc,ixc,\nE,lec,lec,\nT,lec,lec,\nT,O,,O",
		"numbering.csv":    "prefix,state,lata,local_area\n304-720,WV,1,A\n304-721,WV,1,A",
		"tariffs/fcc.yaml": `{id: fcc, jurisdiction: interstate, rates: [{element: end_office_switching, direction: originating, toll_free: false, rate: 0.002, from: 2000-01-01}],
			charges: [{item: direct_trunk_ds1, per: month, rate: 100, from: 2000-01-01}, {item: recording, per: message, rate: 0.01, from: 2000-01-01}]}`,
	}
	maps.Copy(all, own)
	dir := fstest.MapFS{}
	for name, text := range all {
		if own, ok := strings.CutPrefix(text, "!"); ok {
			text = own
		} else if headers[name] != "" {
			text = headers[name] + "\n" + text
		}
		dir[name] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(text, "\t", " ") + "\n")}
	}
	return dir
}

type failer interface {
	Helper()
	Fatal(...any)
}

func load(t failer, tariffID string, own files) *carrier.Folder {
	t.Helper()
	folder, err := carrier.Load(folderFS(tariffID, own))
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func month(text string) calendar.Period {
	period, err := calendar.ParsePeriod(text)
	if err != nil {
		panic(err)
	}
	return period
}

// calls are some answered calls of one minute each, on one day.
type calls struct {
	day    string
	count  int64
	record cdr.Record
}

var (
	intrastate = cdr.Record{Switch: "E", Egress: "ixc", Calling: "3047200001", Called: "3047300001"}
	interstate = cdr.Record{Switch: "E", Egress: "ixc", Calling: "3047200001", Called: "2127300001"}
	payphone   = cdr.Record{Switch: "E", Egress: "ixc", Calling: "3047200001", Called: "8007300001", OLI: "27"}
	local      = cdr.Record{Switch: "E", Ingress: "lec", Calling: "3047210001", Called: "3047200001"}
	transit    = cdr.Record{Switch: "T", Ingress: "lec", Egress: "O", Calling: "3047210001", Called: "3047200001"}
)

func draft(folder *carrier.Folder, period calendar.Period, traffic []calls) []invoice.Invoice {
	var sums []usage.Sum
	for _, c := range traffic {
		seized, _ := time.Parse(time.DateOnly, c.day)
		r := c.record
		r.SeizedAt = cdr.At(seized.Add(17 * time.Hour))
		r.AnsweredAt, r.ReleasedAt = r.SeizedAt, r.SeizedAt+60_000
		class, _ := classify.New(folder).Classify(&r)
		sum := usage.Sum{
			Card: rating.New(folder).Rate(class, folder.Basis, r.SeizedAt), Day: calendar.Of(seized),
			Calls: c.count, Answered: c.count, WithANI: c.count, SeizedMS: c.count * 60_000, AnsweredMS: c.count * 60_000,
		}
		if r.OLI != "" {
			sum.FromPayphones = c.count
		}
		if folder.Period(period, class.Payer).Contains(sum.Day) {
			sums = append(sums, sum)
		}
	}
	return invoice.Draft(folder, period, usage.Bill(folder, period, sums))
}

// amounts lists what is on some invoices, other than usage, as "kind item amount".
func amounts(invoices []invoice.Invoice, withUsage bool) (lines []string) {
	for _, inv := range invoices {
		for _, l := range inv.Lines {
			if withUsage || l.Kind != invoice.Usage {
				lines = append(lines, fmt.Sprintf("%s %s %s", l.Kind, l.Item, l.Amount.StringFixed(2)))
			}
		}
		for _, u := range inv.Unpriced {
			lines = append(lines, "unpriced "+u.Item)
		}
	}
	return lines
}

// books issues month after month, as the store would.
type books struct {
	issued  []invoice.Invoice
	periods []calendar.Period
	// today is the day of issue, unless the bill date is later.
	today calendar.Date
}

func (b *books) issue(t failer, folder *carrier.Folder, period calendar.Period, traffic []calls) []invoice.Invoice {
	t.Helper()
	history := invoice.History{Issued: slices.Clone(b.issued), LastMonth: draft(folder, period.Add(-1), traffic)}
	for _, earlier := range b.periods {
		if earlier.First < period.First {
			history.Reworked = append(history.Reworked, invoice.Rework{Period: earlier, Drafts: draft(folder, earlier, traffic)})
		}
	}
	invoices, err := history.Settle(folder, period, draft(folder, period, traffic))
	if err != nil {
		t.Fatal(err)
	}
	for i := range invoices {
		history.Date(folder, &invoices[i], max(b.today, invoices[i].BillDate))
		b.add(&invoices[i])
	}
	if !slices.Contains(b.periods, folder.Period(period, "")) {
		b.periods = append(b.periods, folder.Period(period, ""))
	}
	return invoices
}

func (b *books) add(inv *invoice.Invoice) {
	inv.Sequence = len(b.issued) + 1
	inv.Number = fmt.Sprint("N", inv.Sequence)
	b.issued = append(b.issued, *inv)
}

func (b *books) void(number string) {
	i := slices.IndexFunc(b.issued, func(inv invoice.Invoice) bool { return inv.Number == number })
	memo := invoice.CreditMemo(b.issued, &b.issued[i], b.today, "a mistake")
	b.add(&memo)
}
