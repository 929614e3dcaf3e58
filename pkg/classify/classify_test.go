package classify

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

var network = map[string]string{
	"tollgate.yaml": "company: {name: X, time_zone: UTC}\ntariffs: {WV: airus-wv, MD: airus-md}\n",
	"offices.csv": `clli,type,owner,state,v,h,home_npa
T,tandem,company,WV,0,0,304
ILEC,tandem,other,WV,30,10,
OWN,end_office,company,WV,0,0,304
FAR,end_office,other,WV,30,10,
OHIO,end_office,other,OH,0,0,`,
	"customers.csv": "id,name,kind,cics\nixc,I,ixc,0901\nlec,L,lec,\ncell,C,cmrs,\nvoip,V,voip,\n",
	"trunk_groups.csv": `switch,id,customer,far_end,tech_prefix
T,ixc,ixc,,
T,lec,lec,,
T,cell,cell,,
T,voip,voip,,3047
T,own,,OWN,
T,far,,FAR,
T,ohio,,OHIO,
OWN,home,,T,
OWN,ilec,,ILEC,`,
	"numbering.csv": "prefix,state,lata,local_area,mta\n304-720,WV,1,A,1\n304-721,WV,1,B,1\n304-722,WV,2,C,2\n614-720,OH,1,A,1\n304-723,WV,,,\n",
}

// Each case is: switch, ingress, egress, calling, called, then any of cic= jip= lrn= ms= verdict= on=. A dash is empty.
var cases = map[string]string{
	"T own ixc 3047200100 2125550100":             "billed ixc WV OWN originating access interstate 0mi",
	"T ixc far - 3047200100":                      "billed ixc WV FAR terminating access unknown 10mi",
	"T far ixc 7200100 8005550100 lrn=3047220100": "billed ixc WV FAR originating access intrastate interMTA toll-free 10mi",
	"T ixc far 3047200100 4105550100":             "billed ixc MD FAR terminating access interstate 10mi",
	"T ixc lec 3047200100 3047210100":             "billed ixc WV T terminating access intrastate intraMTA",
	"T lec own 6147200100 3047200100":             "billed lec WV OWN terminating local interstate intraMTA 0mi",
	"T lec far 3047210100 3047200100":             "billed lec WV FAR terminating transit intrastate intraMTA 10mi",
	"T lec own 3047210100 3047200100":             "billed lec WV OWN terminating access intrastate intraMTA 0mi",
	"T lec own 3049990100 3047200100":             "billed lec WV OWN terminating undetermined intrastate 0mi",
	"T lec own 3047230100 3047230101":             "billed lec WV OWN terminating access intrastate 0mi",
	"T cell own 3047200100 3047210100 jip=304722": "billed cell WV OWN terminating access intrastate interMTA 0mi",
	"T cell far 2125550100 3047210100":            "billed cell WV FAR terminating undetermined interstate 10mi",
	"T cell far +442079460000 3047210100":         "billed cell WV FAR terminating access interstate 10mi",
	"T voip own 3047200100 304713047200101":       "billed voip WV OWN terminating local intrastate intraMTA VoIP 0mi",
	"T voip own 3047200100 3047#7200101":          "billed voip WV OWN terminating local intrastate intraMTA VoIP 0mi",
	"T voip own 3047200100 3047200101":            "billed voip WV OWN terminating local intrastate intraMTA VoIP 0mi",
	"OWN - ilec 3047200100 2125550100 cic=0901":   "billed ixc WV OWN originating access interstate 10mi",
	"T own ixc 3047200100 2125550100 ms=43199999": "billed ixc WV OWN originating access interstate 0mi",
	"T own ixc 3047200100 2125550100 ms=43200000": "held too_long",
	"T lec own 3047200100 911":                    "not_billable",
	"OWN - home 3047200100 2125550100 cic=0901":   "not_billable",
	"OWN - ilec 3047200100 6147200100":            "not_billable intraMTA",
	"OWN - ilec 3047200100 2125550100":            "held toll_call_with_no_carrier",
	"OWN - ilec 3047200100 8005550100":            "held toll_call_with_no_carrier",
	"OWN - ilec 3047200100 2125550100 cic=0999":   "held unknown_cic",
	"X - - 3047200100 2125550100":                 "held unknown_switch",
	"T new newer 3047200100 2125550100":           "held unknown_ingress",
	"T own new 3047200100 2125550100":             "held unknown_egress",
	"T ixc ixc 3047200100 2125550100":             "held no_end_office ixc originating",
	"T ixc ohio 2125550100 6145550100":            "held no_state_tariff ixc OH OHIO terminating",
}

func loadFolder(t *testing.T, files ...map[string]string) *carrier.Folder {
	t.Helper()
	dir := fstest.MapFS{}
	for _, some := range files {
		for name, text := range some {
			dir[name] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestClassify(t *testing.T) { checkCases(t, loadFolder(t, network), cases) }

func TestHoldLengthAndVerdicts(t *testing.T) {
	settings := map[string]string{"tollgate.yaml": network["tollgate.yaml"] + "calls: {hold_after: 3h}\n"}
	checkCases(t, loadFolder(t, network, settings), map[string]string{
		"T own ixc 3047200100 2125550100 ms=10799999":           "billed ixc WV OWN originating access interstate 0mi",
		"T own ixc 3047200100 2125550100 ms=10800000":           "held too_long",
		"T own ixc 3047200100 2125550100 ms=10800000 verdict=1": "billed ixc WV OWN originating access interstate 0mi",
		"T own new 3047200100 2125550100 ms=10800000 verdict=1": "held unknown_egress",
		"T own ixc 3047200100 2125550100 ms=10800000 verdict=2": "not_billable",
		"T own ixc 3047200100 2125550100 verdict=2":             "not_billable",
		"X - - 3047200100 2125550100 verdict=2":                 "not_billable",
		"OWN ilec - 3047990100 3047200100 verdict=2":            "not_billable",
	})
}

func TestUnidentified(t *testing.T) {
	checkCases(t, loadFolder(t, network), map[string]string{
		"OWN ilec - 3047220100 3047200100":          "not_billable interMTA unidentified",
		"OWN ilec - - 3047200100":                   "not_billable unidentified",
		"OWN ilec - 3047200101 3047200100":          "not_billable intraMTA",
		"OWN ilec - 2125550100 3047200100":          "held toll_call_with_no_carrier",
		"OWN ilec - 3047220100 3047200100 cic=0901": "billed ixc WV OWN terminating access intrastate interMTA 10mi",
		"OWN home - 3047220100 3047200100":          "not_billable interMTA",
		"OWN - ilec 3047200100 3047220100":          "not_billable interMTA",
	})
}

func TestRulesAndMarks(t *testing.T) {
	folder := loadFolder(t, network, map[string]string{
		"tollgate.yaml": "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: own, MD: airus-md}\n",
		"tariffs/own.yaml": "id: own\njurisdiction: intrastate\nrates: [{element: transit, rate: 1, from: 2020-01-01}]\n" +
			"changes: [{from: 2024-03-10, rules: {bill_service_codes: false, incumbent_intralata_is_local: true}}]\n",
		"customers.csv": "id,name,kind,cics,incumbent,non_carrier\nixc,I,ixc,0901\nlec,L,lec,0902,yes\ncell,C,cmrs,\nvoip,V,voip,,,yes\n",
		"factors.csv":   "customer,state,factor,percent,effective,switch,trunk_group\nixc,WV,piu,10,2024-04-01,T,ixc\n",
	})
	checkCases(t, folder, map[string]string{
		"T own ixc 3047200100 411 on=20240309":                  "billed ixc WV OWN originating access unknown 0mi",
		"T own ixc 3047200100 411 on=20240310":                  "not_billable ixc WV OWN originating access unknown 0mi service-code",
		"T own ixc 4105550100 411 on=20240310":                  "billed ixc MD OWN originating access unknown 0mi",
		"T ixc ixc 3047200100 411 on=20240310":                  "held no_end_office ixc originating",
		"T lec own 3047210100 3047200100 on=20240309":           "billed lec WV OWN terminating access intrastate intraMTA 0mi",
		"T lec own 3047210100 3047200100 on=20240310":           "billed lec WV OWN terminating local intrastate intraMTA 0mi",
		"T lec own 3047220100 3047200100 on=20240310":           "billed lec WV OWN terminating access intrastate interMTA 0mi",
		"T lec far 3047210100 3047200100 on=20240310":           "billed lec WV FAR terminating transit intrastate intraMTA 10mi",
		"OWN ilec - 3047210100 3047200100 on=20240310 cic=0902": "billed lec WV OWN terminating access intrastate intraMTA 10mi",
		"T ixc voip - 3047200100 on=20240331":                   "billed ixc WV T terminating access unknown VoIP non-carrier",
		"T voip own - 3047200100 on=20240331":                   "billed voip WV OWN terminating undetermined unknown VoIP 0mi",
		"T ixc own - 3047200100 on=20240401":                    "billed ixc WV OWN terminating access unknown 0mi by:ixc",
	})
}

func TestRemoteOffices(t *testing.T) {
	folder := loadFolder(t, network, map[string]string{
		"offices.csv": `clli,type,owner,state,v,h,home_npa,zone,host,prefixes,start
HILL,end_office,company,WV,60,20,304,3,OWN,304-721 304-722-1,2024-03-10
T,tandem,company,WV,0,0,304
OWN,end_office,company,WV,30,10,304,1`,
		"trunk_groups.csv": "switch,id,customer,far_end,start\nT,ixc,ixc,\nT,own,,OWN\nT,hill,,HILL,2024-03-10\nOWN,ixc,ixc,\n",
	})
	checkCases(t, folder, map[string]string{
		"T ixc own - 3047210100 on=20240309":                "billed ixc WV OWN terminating access unknown 10mi zone:1",
		"T ixc own - 3047210100 on=20240310":                "billed ixc WV HILL terminating access unknown 10mi +10mi zone:3",
		"T ixc own - 3047220100 on=20240310":                "billed ixc WV OWN terminating access unknown 10mi zone:1",
		"T ixc own - 3047990100 on=20240310 lrn=3047221000": "billed ixc WV HILL terminating access unknown 10mi +10mi zone:3",
		"T ixc hill - 3047200100 on=20240310":               "billed ixc WV HILL terminating access unknown 10mi +10mi zone:3",
		"OWN - ixc 7210100 2125550100 on=20240310":          "billed ixc WV HILL originating access interstate +10mi zone:3",
		"OWN - ixc 2125550100 3047210100 on=20240310":       "billed ixc WV OWN originating access intrastate zone:1",
	})
}

func TestADayBeginsInTheCompanysZone(t *testing.T) {
	rules := New(loadFolder(t, network, map[string]string{
		"tollgate.yaml":    "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: airus-wv}\n",
		"trunk_groups.csv": "switch,id,customer,start,end\nOWN,1,ixc,2024-03-01,2024-03-10\nOWN,1,lec,2024-03-11,2024-03-11\n",
	}))
	for seized, payer := range map[string]string{
		"2024-03-01T04:59:59.999Z": "", "2024-03-01T05:00:00Z": "ixc", "2024-03-11T03:59:59.999Z": "ixc",
		"2024-03-11T04:00:00Z": "lec", "2024-03-12T03:59:59.999Z": "lec", "2024-03-12T04:00:00Z": "",
	} {
		at, _ := time.Parse(time.RFC3339, seized)
		class, _ := rules.Classify(&cdr.Record{Switch: "OWN", Ingress: "1", SeizedAt: cdr.At(at), ReleasedAt: cdr.At(at.Add(time.Hour))})
		if class.Payer != payer || (class.Hold == UnknownIngress) != (payer == "") {
			t.Errorf("at %s: %+v", seized, class)
		}
	}
}

func describe(c *Class) string {
	words := fmt.Sprintln(c.Outcome, c.Hold, c.Payer, c.State, c.EndOffice, c.Direction, c.Service, c.Jurisdiction, c.MTA)
	note := func(holds bool, word ...any) {
		if holds {
			words += " " + fmt.Sprint(word...)
		}
	}
	note(c.TollFree, "toll-free")
	note(c.VoIP, "VoIP")
	note(c.Link != Link{}, c.Link.Miles, "mi")
	note(c.Remote != Link{}, "+", c.Remote.Miles, "mi")
	note(c.Zone != "", "zone:", c.Zone)
	note(c.PayerGroup != Group{}, "by:", c.PayerGroup.ID)
	note(c.NonCarrier, "non-carrier")
	note(c.ServiceCode, "service-code")
	note(c.Unidentified, "unidentified")
	return strings.Join(strings.Fields(words), " ")
}

func checkCases(t *testing.T, folder *carrier.Folder, cases map[string]string) {
	t.Helper()
	for call, want := range cases {
		f := strings.Split(strings.ReplaceAll(call, "-", ""), " ")
		r := cdr.Record{Switch: f[0], Ingress: f[1], Egress: f[2], Calling: f[3], Called: f[4]}
		on := "20240301"
		settings := map[string]any{"cic": &r.CIC, "jip": &r.JIP, "lrn": &r.LRN, "ms": &r.ReleasedAt, "verdict": &r.Verdict, "on": &on}
		for _, more := range f[5:] {
			key, value, _ := strings.Cut(more, "=")
			if _, err := fmt.Sscan(value, settings[key]); err != nil {
				t.Fatal(err)
			}
		}
		midnight, err := time.ParseInLocation("20060102", on, folder.Company.Zone)
		if err != nil {
			t.Fatal(err)
		}
		r.SeizedAt = cdr.At(midnight)
		r.ReleasedAt += r.SeizedAt
		c, _ := New(folder).Classify(&r)
		if got := describe(&c); got != want {
			t.Errorf("%s\n got %s\nwant %s", call, got, want)
		}
		if problem, fix := c.Why(&r); (problem != "" && fix != "") != (c.Outcome == Held) {
			t.Errorf("%s: the reason is %q, %q", call, problem, fix)
		}
	}
}
