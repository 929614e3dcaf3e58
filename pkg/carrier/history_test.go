package carrier_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

const (
	datedOffices   = "clli,type,owner,state,v,h,start,end,host,prefixes\nT,tandem,company,WV,5498,2895\n"
	datedCustomers = "id,name,kind,cics,start,end,bill_day\nb,B,lec\n"
	datedGroups    = "switch,id,customer,far_end,start,end,trunks\nT,2,,E\n"
	datedPeers     = "switch,peer,trunk_group,start,end\n"
	datedNumbering = "prefix,state,local_area,start,end\n"
)

func TestFaultsOfDatedRows(t *testing.T) {
	const host = datedOffices + "E,end_office,company,WV,1,1\n"
	for want, changes := range map[string]texts{
		"offices.csv:4: clli: E is listed twice, here and on line 3, and the rows overlap on 2024-03-10": {
			"offices.csv": datedOffices + "E,end_office,company,WV,1,1,2024-03-10\nE,end_office,other,WV,1,1,,2024-03-10\n"},
		`customers.csv:4: id: "A" is listed twice, here and on line 3, and the rows overlap from 2024-03-10;`: {
			"customers.csv": datedCustomers + "a,A,ixc\nA,A,ixc,,2024-03-10\n"},
		"customers.csv:4: cics: 0901 already belongs to a from 2024-03-10 to 2024-03-11, by line 3": {
			"customers.csv": datedCustomers + "a,A,ixc,901,,2024-03-11\nc,C,ixc,0901,2024-03-10\n"},
		"customers.csv:4: bill_day: line 3 gives this customer another": {
			"customers.csv": datedCustomers + "a,A,ixc,,,2024-03-09\na,A,ixc,,2024-03-10,,15\n"},
		`customers.csv:4: start: "soon" is not a date`: {
			"customers.csv": datedCustomers + "a,A,ixc,,,2024-03-09\na,A,ixc,,soon\n"},
		`trunk_groups.csv:4: id: "1" of T is listed twice, here and on line 3, and the rows overlap up to 2024-03-09`: {
			"customers.csv":    datedCustomers + "a,A,ixc,,,2024-01-31\na,A2,ixc,,2024-02-01\n",
			"trunk_groups.csv": datedGroups + "T,1,a\nT,1,b,,,2024-03-09\n"},
		"trunk_groups.csv:3: end: is before the start": {"trunk_groups.csv": datedGroups + "T,1,a,,2024-03-09,2024-03-08\n"},
		`trunk_groups.csv:2: customer: "a" is not in force from 2024-03-10;`: {
			"customers.csv": datedCustomers + "a,A,ixc,,,2024-03-09\n"},
		"trunk_groups.csv:3: far_end: E is not in force on 2024-03-10": {
			"offices.csv": datedOffices + "E,end_office,company,WV,1,1,,2024-03-09\nE,end_office,other,WV,1,1,2024-03-11\n"},
		"trunk_groups.csv:3: switch: N is not in force up to 2024-03-09": {
			"offices.csv": host + "N,end_office,company,WV,,,2024-03-10\n", "trunk_groups.csv": datedGroups + "N,1,a\n"},
		"trunk_groups.csv:3: far_end: the miles to it cannot be worked out": {
			"offices.csv": datedOffices + "E,end_office,company,WV,,,,2024-03-09\nE,end_office,company,WV,1,1,2024-03-10\n"},
		"peers.csv:2: trunk_group: T/1 is not in force from 2024-03-10": {
			"trunk_groups.csv": datedGroups + "T,1,a,,,2024-03-09\n", "peers.csv": datedPeers + "T,sip,1\n"},
		"peers.csv:3: peer: this peer is listed twice, here and on line 2, and the rows overlap from 2024-03-10": {
			"peers.csv": datedPeers + "T,sip,1\nT,SIP,2,2024-03-10\n"},
		"numbering.csv:3: prefix: 304720 is also on an earlier line, and the rows overlap from 2024-03-10;": {
			"numbering.csv": datedNumbering + "304-720,WV,A\n304720,WV,A,2024-03-10\n"},
		"numbering.csv:4: prefix: 304-720 is also on an earlier line, and the rows overlap on 2024-02-01": {
			"numbering.csv": datedNumbering + "304-720,WV,A,,2024-02-01\n304-720,WV,A,2024-03-10\n304-720,WV,B,2024-02-01,2024-03-09\n"},
		`offices.csv:4: host: "X" is not in offices.csv`: {"offices.csv": host + "R,end_office,company,WV,1,1,,,X\n"},
		"offices.csv:4: host: T is a tandem or a remote": {"offices.csv": host + "R,end_office,company,WV,1,1,,,T\n"},
		"offices.csv:4: host: R is a tandem or a remote": {"offices.csv": host + "R,end_office,company,WV,1,1,,,R\n"},
		"offices.csv:4: host: the miles to it":           {"offices.csv": host + "R,end_office,company,WV,,,,,E\n"},
		"offices.csv:5: prefixes: line 4 also serves numbers in 3047201": {
			"offices.csv": host + "R,end_office,company,WV,1,1,,,E,304-720\nS,end_office,company,WV,1,1,,,E,304-720-1\n"},
	} {
		if _, err := load(changes); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}

func TestLookupsByDay(t *testing.T) {
	folder := mustLoad(t, texts{
		"offices.csv":      datedOffices + "E,end_office,other,WV,5527,2873,2024-03-20\nE,end_office,company,WV,5498,2895,,2024-03-19\n",
		"customers.csv":    datedCustomers + "A,New,ixc,,2024-03-10,2024-03-31\na,Old,ixc,0901,2024-03-01,2024-03-09\n",
		"trunk_groups.csv": datedGroups + "T,1,a,,2024-03-01,2024-03-31\n",
		"numbering.csv":    datedNumbering + "304-720,WV,A,2024-03-10,2024-03-19\n304-720,WV,C,2024-04-01\n304-720,WV,B,2024-03-20,2024-03-20\n",
	})
	latest := folder.Customer("a")
	if latest.Name != "New" || latest.ID != "a" || len(folder.Customers) != 2 || len(folder.TrunkGroups) != 2 || folder.Office("E").Owner != "other" {
		t.Errorf("the latest rows are %+v and %+v", latest, folder.Office("E"))
	}
	for day, want := range map[int]string{
		0:  `Old in force false, CIC false, 0 miles, 1 groups, area ""`,
		9:  `Old in force true, CIC true, 0 miles, 2 groups, area ""`,
		10: `New in force true, CIC false, 0 miles, 2 groups, area "A"`,
		20: `New in force true, CIC false, 12 miles, 2 groups, area "B"`,
		21: `New in force true, CIC false, 12 miles, 2 groups, area ""`,
		32: `New in force false, CIC false, 12 miles, 1 groups, area "C"`,
	} {
		on := calendar.On(2024, 3, day)
		got := fmt.Sprintf("%s in force %v, CIC %v, %d miles, %d groups, area %q",
			folder.Office("T").TrunkGroup("1").AsOf(on).Customer.Name, latest.On(on) != nil, folder.CustomerWithCICOn("0901", on) != nil,
			folder.Office("T").TrunkGroup("2").On(on).Miles, len(folder.TrunkGroupsOn(on)), folder.Numbering.PlaceOn("3047200100", "", on).LocalArea)
		if got != want {
			t.Errorf("on %s: %s\nwant %s", on, got, want)
		}
	}
}

func TestAnEditChangesOnlyItsOwnFacts(t *testing.T) {
	facts := func(f *carrier.Folder) []carrier.Fact { return slices.Concat(f.Facts(), f.NumberingFacts()) }
	const stateTariff = "id: airus-wv\njurisdiction: intrastate\nrates: [{element: transit, rate: 1, from: 2020-01-01}]\n"
	before := mustLoad(t, nil)
	for _, c := range []struct{ file, text, want string }{
		{"customers.csv", datedCustomers + "a,Renamed,ixc,0901,2024-03-10\na,A,ixc,0901,,2024-03-09\nc,C,ixc\n", ""},
		{"trunk_groups.csv", datedGroups + "T,1,a,,,2024-03-09,24\nT,1,a,,2024-03-10,,48\n", ""},
		{"tollgate.yaml", "company: {name: Y, time_zone: America/New_York}\ntariffs: {WV: airus-md, VA: neutral-tandem-wv}\n", ""},
		{"tariffs/x.yaml", stateTariff + "changes: [{from: 2024-07-01, rules: {bill_service_codes: false}}]", " 2024-07-01.."},
		{"tariffs/x.yaml", stateTariff + "changes: [{from: 2024-07-01, rules: {incumbent_intralata_is_local: true}}]", " 2024-07-01.."},
		{"contracts.csv", "id,customer,state,item,rate,start\nK,a,WV,transit,0.001,2024-01-01\n", ""},
		{"offices.csv", datedOffices + "E,end_office,company,WV,5527,2873\nN,tandem,other,WV\n", "N .."},
		{"trunk_groups.csv", datedGroups + "T,1,a\nT,X,a,,2024-07-01\n", "Tx 2024-07-01.."},
		{"trunk_groups.csv", datedGroups + "T,1,a,,,2024-03-09\nT,1,b,,2024-03-10\n", "T1 2024-03-10.."},
		{"offices.csv", datedOffices + "E,end_office,company,WV,5527,2873,,2024-03-09\nE,end_office,company,WV,1,1,2024-03-10\n", "T2 2024-03-10.."},
		{"factors.csv", "customer,state,factor,percent,effective,switch,trunk_group\na,WV,piu,10,2024-04-01,T,1\n", "T1 2024-04-01.."},
		{"numbering.csv", datedNumbering + "304-720-1,WV,A,2024-03-01,2024-03-09\n304-720-1,WV,A,2024-03-10,2024-03-31\n", "304720 2024-03-01..2024-03-31"},
	} {
		after := mustLoad(t, texts{c.file: c.text})
		var changed []string
		for _, f := range facts(after) {
			same := func(old carrier.Fact) bool {
				old.First, old.Last = f.First, f.Last
				return old == f
			}
			if !slices.ContainsFunc(facts(before), same) {
				changed = append(changed, fmt.Sprintf("%s%s%s%s %s..%s", f.Switch, f.Group, f.CIC, f.Prefix, f.First, f.Last))
			}
		}
		if got := strings.Join(changed, ", "); got != c.want || (after.Network == before.Network) != (c.want == "") {
			t.Errorf("%s as %q changes %q, want %q", c.file, c.text, got, c.want)
		}
		if (after.NumberingDigest != before.NumberingDigest) != (c.file == "numbering.csv") {
			t.Errorf("%s as %q: the digest of numbering is wrong", c.file, c.text)
		}
	}
}

func TestANoticeThatOutlivesItsCustomerIsDoubted(t *testing.T) {
	for notice, want := range map[string]string{
		"2024-03-01,": "passes to b on 2024-03-10", "2023-12-31,": "T/1 is not in force on 2023-12-31", "2024-03-01,2024-03-10": "", "2024-03-10,": "",
	} {
		folder := mustLoad(t, texts{
			"trunk_groups.csv":     datedGroups + "T,1,a,,2024-01-01,2024-03-09\nT,1,b,,2024-03-10\n",
			"blocking_notices.csv": "switch,trunk_group,notified,ordered\nT,1," + notice + "\n",
		})
		got := folder.Warnings.Error()
		if !strings.Contains(got, want) || strings.Contains(got, carrier.NoticesFile) != (want != "") {
			t.Errorf("%s: %s", notice, got)
		}
	}
}

func TestAFacilityThatOutlivesItsCustomerOrOfficeIsDoubted(t *testing.T) {
	for facility, want := range map[string]string{
		"c,T,2024-01-01,":           `customer: "c" is not in force from 2024-03-10`,
		"c,T,2024-01-01,2024-03-09": "",
		"a,N,2024-01-01,":           `to_office: "N" is not in force from 2024-01-01 to 2024-01-31`,
		"a,N,2024-02-01,":           "",
	} {
		got := mustLoad(t, texts{
			"offices.csv":    datedOffices + "E,end_office,company,WV,1,1\nN,end_office,company,WV,1,1,2024-02-01\n",
			"customers.csv":  datedCustomers + "a,A,ixc\nc,C,ixc,,,2024-03-09\n",
			"facilities.csv": "id,item,customer,to_office,start,end\nF,dedicated_port_ds1," + facility + "\n",
		}).Warnings.Error()
		if !strings.Contains(got, want) || strings.Contains(got, "facilities.csv") != (want != "") {
			t.Errorf("%s: %s", facility, got)
		}
	}
}

func TestASwitchsClockFollowsItsRows(t *testing.T) {
	zone := mustLoad(t, texts{"offices.csv": "clli,type,owner,state,v,h,time_zone,start,end\nT,tandem,company,WV,1,1\n" +
		"E,end_office,company,WV,1,1,,,2024-03-31\nE,end_office,company,WV,1,1,UTC,2024-04-01,2024-06-30\n" +
		"E,end_office,company,WV,1,1,America/Chicago,2024-07-01,\n"}).Zone("E")
	for local, want := range map[string]string{
		"2024-01-15 12:00": "17:00", "2024-03-31 12:00": "16:00", "2024-04-01 12:00": "12:00", "2024-07-01 12:00": "17:00",
		"2024-12-01 12:00": "18:00", "2040-12-31 12:00": "18:00", "2099-07-01 12:00": "17:00",
	} {
		if at, _ := time.ParseInLocation("2006-01-02 15:04", local, zone); at.UTC().Format("15:04") != want {
			t.Errorf("%s is %s, want %s", local, at.UTC(), want)
		}
	}
}
