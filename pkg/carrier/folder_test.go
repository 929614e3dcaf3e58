package carrier_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

type texts = map[string]string

// load reads a small sound folder, with some files replaced.
func load(changes texts) (*carrier.Folder, error) {
	all := texts{
		"tollgate.yaml":    "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: airus-wv, VA: neutral-tandem-wv}\n",
		"offices.csv":      "clli,type,owner,state,v,h\nT,tandem,company,WV,5498,2895\nE,end_office,company,WV,5527,2873\n",
		"customers.csv":    "id,name,kind,cics\na,A,ixc,0901\nb,B,lec,\n",
		"trunk_groups.csv": "switch,id,customer,far_end\nT,1,a,\nT,2,,E\n",
	}
	maps.Copy(all, changes)
	dir := fstest.MapFS{}
	for name, text := range all {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return carrier.Load(dir)
}

func mustLoad(t *testing.T, changes texts) *carrier.Folder {
	t.Helper()
	folder, err := load(changes)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestEveryFaultAtOnce(t *testing.T) {
	_, err := load(texts{
		"tollgate.yaml":    "company:\n  name: X\n  time_zone: Eastern\n  colour: red\ntariffs:\n  WV: airus-vw\n  interstate: airus-md\n",
		"offices.csv":      "clli,type,owner,state,v,h\nT,tandem,company,WV,,\nE,hub,company,XX,1,1\nT,tandem,company,WV,1,\n",
		"customers.csv":    "id,name,kind,cics\na,A,ixc,0901\nb,,lec,901 12345\n",
		"trunk_groups.csv": "switch,id,customer,far_end,billing_percent\nT,1,z,,\nT,2,,E,101\nT,3,,,\nT,1,a,,\n",
		"numbering.csv":    "prefix,state,mta\n304-72,WV,\n304,WV,5\n304-720,WV,1\n304720,WV,2\n",
		"factors.csv":      "customer,state,factor,percent,effective\na,WV,piu,10,2024-01-01\na,WV,piu,20,2024-01-01\na,WV,pie,5,soon\na,WV,plu,5,\n",
		"tariffs/x.yaml": "id: x\njurisdiction: interstate\nrates:\n  - {element: transit, rate: 1e-3, from: 2020-01-01}\n" +
			"  - {element: transport, direction: terminating, rate: 1, from: 2020-01-01}\n  - {element: transport, owner: company, rate: 2, from: 2020-01-01}\n",
		"blocking_notices.csv": "switch,trunk_group,notified,ordered\nT,9,2024-01-02,2024-01-01\n",
	})
	faults, _ := errors.AsType[fault.List](err)
	var got []string
	for _, f := range faults {
		if got = append(got, fmt.Sprintf("%s:%d %s", f.File, f.Line, f.Field)); f.Fix == "" {
			t.Errorf("%v gives no fix", f)
		}
	}
	want := []string{
		"blocking_notices.csv:2 ordered", "blocking_notices.csv:2 trunk_group",
		"customers.csv:3 name", "customers.csv:3 cics", "customers.csv:3 cics",
		"factors.csv:3 percent", "factors.csv:4 factor", "factors.csv:4 effective", "factors.csv:5 effective",
		"numbering.csv:2 prefix", "numbering.csv:3 prefix", "numbering.csv:5 prefix",
		"offices.csv:3 type", "offices.csv:3 state", "offices.csv:4 h", "offices.csv:4 clli",
		"tariffs/x.yaml:4 rate", "tariffs/x.yaml:6 rates",
		"tollgate.yaml:3 time_zone", "tollgate.yaml:4 colour", "tollgate.yaml:6 WV", "tollgate.yaml:7 interstate",
		"trunk_groups.csv:2 customer", "trunk_groups.csv:3 billing_percent", "trunk_groups.csv:3 far_end", "trunk_groups.csv:4 customer", "trunk_groups.csv:5 id",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", err, strings.Join(want, "\n"))
	}
}

func TestMiles(t *testing.T) {
	for _, c := range [][5]int64{
		{5498, 2895, 5527, 2873, 12}, {7000, 3000, 2001, 3001, 1581}, {8351, 529, 4997, 1406, 1097}, {5004, 1406, 5987, 3424, 710},
		{1, 1, 1, 1, 0}, {0, 0, 1, 0, 1}, {0, 0, 30, 10, 10}, {0, 0, 31, 7, 11},
	} {
		offices := fmt.Sprintf("clli,type,owner,state,v,h\nT,tandem,company,WV,%d,%d\nE,end_office,company,WV,%d,%d\n", c[0], c[1], c[2], c[3])
		if got := mustLoad(t, texts{"offices.csv": offices}).Office("T").TrunkGroup("2").Miles; got != c[4] {
			t.Errorf("%v: %d miles", c, got)
		}
	}
}

func TestReceivedDates(t *testing.T) {
	for _, c := range []struct{ state, factor, received, effective string }{
		{"WV", "piu", "2024-01-21", "2024-02-01"},
		{"WV", "piu", "2024-01-22", "2024-05-01"},
		{"WV", "piu_terminating", "2024-03-31", "2024-05-01"},
		{"WV", "piu", "2024-10-21", "2024-11-01"},
		{"WV", "piu", "2024-10-22", "2025-02-01"},
		{"WV", "pvu", "2024-04-16", "2024-05-01"},
		{"WV", "pvu", "2024-04-17", "2024-08-01"},
		// Fifteen business days, with no holiday among them, and then with Washington's Birthday.
		{"VA", "piu", "2024-04-10", "2024-05-01"},
		{"VA", "piu", "2024-04-11", "2024-06-01"},
		{"VA", "piu", "2024-02-08", "2024-03-01"},
		{"VA", "piu", "2024-02-09", "2024-04-01"},
	} {
		folder := mustLoad(t, texts{"factors.csv": fmt.Sprintf("customer,state,factor,percent,received\na,%s,%s,10,%s\n", c.state, c.factor, c.received)})
		first, _ := calendar.ParseDate(c.effective)
		name := carrier.FactorName(c.factor)
		if folder.Factor("a", c.state, name, first) == nil || folder.Factor("a", c.state, name, calendar.MonthOf(first-1).First) != nil {
			t.Errorf("%+v: effective %s", c, folder.Factors[0].Effective)
		}
	}
	// Of two reports that wait for one quarter, the later stands, whichever is written first.
	folder := mustLoad(t, texts{"factors.csv": "customer,state,factor,percent,received\na,WV,piu,20,2024-04-02\na,WV,piu,10,2024-02-02\n"})
	if got := folder.Factor("a", "WV", carrier.PIU, calendar.On(2024, 5, 1)).Percent.String(); got != "20" {
		t.Errorf("the PIU is %s", got)
	}
}

func TestBasis(t *testing.T) {
	basis := mustLoad(t, nil).Basis
	for _, c := range []struct {
		file, text string
		stale      bool
	}{
		{"customers.csv", "Kind,ID,Name,CICs\nlec,b,Renamed,\nIXC,a,A,901\n", false},
		{"factors.csv", "customer,state,factor,percent,effective\na,WV,piu,10,2024-01-01\n", false},
		{"blocking_notices.csv", "switch,trunk_group,notified\nT,1,2024-01-01\n", false},
		{"trunk_groups.csv", "switch,id,customer,far_end,trunks\nT,2,,E,48\nT,1,a,,24\n", false},
		{"customers.csv", "id,name,kind,cics\na,A,ixc,0902\nb,B,lec,\n", true},
		{"trunk_groups.csv", "switch,id,customer,far_end,billing_percent\nT,1,a,,\nT,2,,E,50\n", true},
		{"offices.csv", "clli,type,owner,state,v,h\nT,tandem,company,WV,5498,2895\nE,end_office,company,WV,5627,2873\n", true},
		{"numbering.csv", "prefix,state\n304-720,WV\n", true},
		{"peers.csv", "switch,peer,trunk_group\nT,SIP/x,1\n", true},
		{"tollgate.yaml", "company: {name: X, time_zone: America/Chicago}\ntariffs: {WV: airus-wv, VA: neutral-tandem-wv}\n", true},
		{"tariffs/x.yaml", "id: airus-wv\njurisdiction: intrastate\nrates: [{element: transit, rate: 1, from: 2020-01-01}]\n", true},
	} {
		if stale := mustLoad(t, texts{c.file: c.text}).Basis != basis; stale != c.stale {
			t.Errorf("%s as %q: stale is %v", c.file, c.text, stale)
		}
	}
}

func TestPeers(t *testing.T) {
	at := mustLoad(t, texts{"peers.csv": "switch,side,peer,context,called,trunk_group\n" +
		"T,,PJSIP/alder*,,,1\nT,,SIP/1??,,,line\nT,egress,,outbound,1*,2\nT,ingress,*,from-*,,2\n"}).Office("T")
	for _, c := range []struct {
		record cdr.Record
		side   carrier.Side
		want   string
	}{
		{cdr.Record{Ingress: "1"}, carrier.Ingress, "1"},
		{cdr.Record{Egress: "pjsip/Alder/west"}, carrier.Egress, "1"},
		{cdr.Record{Ingress: "SIP/101"}, carrier.Ingress, "line"},
		{cdr.Record{Ingress: "SIP/1011"}, carrier.Ingress, "unknown"},
		{cdr.Record{Context: "outbound", Called: "13045550100"}, carrier.Egress, "2"},
		{cdr.Record{Context: "outbound", Called: "411"}, carrier.Egress, "line"},
		{cdr.Record{Context: "from-pstn", Ingress: "x"}, carrier.Ingress, "2"},
		{cdr.Record{Context: "from-pstn"}, carrier.Ingress, "line"},
	} {
		got := "unknown"
		if g, known := at.Resolve(&c.record, c.side); g != nil {
			got = g.ID
		} else if known {
			got = "line"
		}
		if got != c.want {
			t.Errorf("%s of %+v is %s, want %s", c.side, c.record, got, c.want)
		}
	}
}

func TestAnUnreadableFileIsOneFault(t *testing.T) {
	for file, changes := range map[string]texts{
		"tariffs/x.yaml": {"tariffs/x.yaml": "\tid: x", "tollgate.yaml": "company: {name: X, time_zone: UTC}\ntariffs: {interstate: x}"},
		"customers.csv":  {"customers.csv": "id,name\na,A\n"},
	} {
		_, err := load(changes)
		if faults, _ := errors.AsType[fault.List](err); len(faults) != 1 || faults[0].File != file {
			t.Errorf("with %s broken: %v", file, err)
		}
	}
}
