package classify

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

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

// Each case is: switch, ingress, egress, calling, called, then any of cic= jip= lrn= ms=. A dash is empty.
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

func TestClassify(t *testing.T) {
	dir := fstest.MapFS{}
	for name, text := range network {
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	for call, want := range cases {
		f := strings.Split(strings.ReplaceAll(call, "-", ""), " ")
		r := cdr.Record{Switch: f[0], Ingress: f[1], Egress: f[2], Calling: f[3], Called: f[4]}
		for _, more := range f[5:] {
			key, value, _ := strings.Cut(more, "=")
			if _, err := fmt.Sscan(value, map[string]any{"cic": &r.CIC, "jip": &r.JIP, "lrn": &r.LRN, "ms": &r.ReleasedAt}[key]); err != nil {
				t.Fatal(err)
			}
		}
		c, _ := New(folder).Classify(&r)
		got := fmt.Sprintln(c.Outcome, c.Hold, c.Payer, c.State, c.EndOffice, c.Direction, c.Service, c.Jurisdiction, c.MTA,
			map[bool]string{true: "toll-free"}[c.TollFree], map[bool]string{true: "VoIP"}[c.VoIP],
			map[bool]string{true: fmt.Sprint(c.Link.Miles, "mi")}[c.Link != Link{}])
		if got = strings.Join(strings.Fields(got), " "); got != want {
			t.Errorf("%s\n got %s\nwant %s", call, got, want)
		}
		if problem, fix := c.Why(&r); (problem != "" && fix != "") != (c.Outcome == Held) {
			t.Errorf("%s: the reason is %q, %q", call, problem, fix)
		}
	}
}
