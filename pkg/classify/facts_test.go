package classify

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// A sketch is a folder in which each {a|b} is a choice. A row that ends in DAYS has dates, and may be cut in two.
var sketch = map[string][]string{
	"tollgate.yaml": {
		"company: (name: X, time_zone: {UTC|America/Chicago})",
		"tariffs: (WV: {airus-wv|neutral-tandem-wv|peerless-va|own}{|, OH: airus-md})",
		"calls: (hold_after: {12h|1h})",
	},
	"tariffs/own.yaml": {
		"id: own\njurisdiction: intrastate\nrates: [(element: transit, rate: {1|2}, from: 2020-01-01)]",
		"changes: [(from: 2024-03-0{2|4}, rules: (bill_service_codes: {true|false}, incumbent_intralata_is_local: {true|false}))]",
	},
	"offices.csv": {
		"clli,type,owner,state,v,h,ilec_area,home_npa,zone,host,prefixes,start,end",
		"T,tandem,{company|affiliate},{WV|OH},{0|90},0,{|x},{304|614},{|1},,,DAYS",
		"ILEC,tandem,{other|company},WV,{30|70},10,,,,,,DAYS",
		"OWN,end_office,{company|other},{WV|OH},{0|50},0,{|x},{304|614|},{|2},,,DAYS",
		"FAR,{end_office|tandem},{other|company},WV,30,{10|99},,,,,,DAYS",
		"HILL,end_office,{company|affiliate},{WV|OH},{5|75},5,,,{|3},{OWN,304-721|OWN,304-722-1|OWN,|,},DAYS",
		"{|NEW,end_office,company,WV,0,0,,,,,,DAYS}",
	},
	"customers.csv": {
		"id,name,kind,cics,non_carrier,incumbent,start,end",
		"ixc,{I|J},{ixc|voip},{0901|},,,DAYS",
		"{lec|LEC},L,{lec,0902,,yes|lec,,,yes|lec,0902,,|cmrs,,,},DAYS",
		"voip,V,{voip|lec},,{|yes},,DAYS",
	},
	"trunk_groups.csv": {
		"switch,id,customer,far_end,billing_percent,intermediate,tech_prefix,trunks,start,end",
		"T,{a|A},{ixc|lec},,,,{|99#},{1|2},DAYS",
		"T,b,{lec|voip},{|FAR},,,,,DAYS",
		"T,c,{|voip},{OWN|FAR|HILL},{|50},{|yes},,,DAYS",
		"{|T,d,ixc,,,,,,DAYS}",
		"T,e,ixc,,,,,,DAYS",
		"OWN,a,{|lec},{ILEC|T},{|25},,,,DAYS",
		"OWN,b,{lec|ixc},,,,,,DAYS",
		"{|HILL,a,,ILEC,,,,,DAYS}",
	},
	"peers.csv": {
		"switch,side,peer,called,trunk_group,start,end",
		"{|T,,sip*,,a,DAYS|T,,sip*,,b,DAYS}",
		"{|T,,*,,c,DAYS}",
		"{|OWN,egress,,1*,b,DAYS|OWN,egress,,1*,line,DAYS}",
	},
	"numbering.csv": {
		"prefix,state,lata,local_area,mta,start,end",
		"304-720,WV,{1|2},{A|B},{1|},DAYS",
		"{|304-721,WV,1,A,1,DAYS|304-721,OH,1,B,2,DAYS}",
		"{|304-722-1,WV,1,A,1,DAYS}",
		"{|614-720,OH,1,A,1,DAYS}",
		"{|614,WV,,,,DAYS}",
	},
	"factors.csv": {
		"customer,state,factor,percent,effective,switch,trunk_group",
		"{|ixc,WV,piu,10,2024-03-01,T,e|ixc,WV,piu,10,2024-03-04,T,e}",
	},
}

var firstDay = calendar.On(2024, 3, 1)

// A drawing remembers its choices, so that another can differ in only a few.
type drawing struct {
	random  *rand.Rand
	choices map[string]int
}

func (d drawing) choose(name string, among int) int {
	if _, made := d.choices[name]; !made {
		d.choices[name] = d.random.IntN(1 << 20)
	}
	return d.choices[name] % among
}

func (d drawing) fill(name, row string) string {
	for n := 0; strings.Contains(row, "{"); n++ {
		before, rest, _ := strings.Cut(row, "{")
		inside, after, _ := strings.Cut(rest, "}")
		options := strings.Split(inside, "|")
		row = before + options[d.choose(fmt.Sprint(name, " ", n), len(options))] + after
	}
	return strings.NewReplacer("(", "{", ")", "}").Replace(row) + "\n"
}

func (d drawing) files() map[string]string {
	files := map[string]string{}
	for _, file := range slices.Sorted(maps.Keys(sketch)) {
		for i, row := range sketch[file] {
			name := fmt.Sprint(file, i)
			if !strings.Contains(row, "DAYS") || d.choose(name+" cut", 2) == 0 {
				files[file] += strings.ReplaceAll(d.fill(name, row), "DAYS", ",")
				continue
			}
			cut := firstDay + calendar.Date(1+d.choose(name+" day", 4))
			files[file] += strings.ReplaceAll(d.fill(name, row), "DAYS", ","+(cut-1).String())
			files[file] += strings.ReplaceAll(d.fill(name+" later", row), "DAYS", cut.String()+",")
		}
	}
	return files
}

func (d drawing) edited() drawing {
	edited := drawing{d.random, maps.Clone(d.choices)}
	names := slices.Sorted(maps.Keys(d.choices))
	for range 1 + d.random.IntN(2) {
		edited.choices[names[d.random.IntN(len(names))]]++
	}
	return edited
}

func randomCall(random *rand.Rand) cdr.Record {
	one := func(options ...string) string { return options[random.IntN(len(options))] }
	number := func() string {
		return one("3047200100", "+13047210100", "13047221100", "7200100", "7221100", "6147200100", "6145550100", "8005550100", "411", "")
	}
	r := cdr.Record{
		Switch: one("T", "T", "T", "OWN", "OWN", "HILL", "NEW"), CIC: one("", "", "0901", "0902"), JIP: one("", "", "304721", "+1614720"),
		Ingress: one("a", "A", "b", "c", "d", "e", "sip1", ""), Egress: one("a", "b", "c", "c", "d", "sip1", ""),
		Calling: number(), Called: one("", "", "", "99#") + number(), LRN: one("", "", number()), ChargeNumber: one("", number()),
		SeizedAt: cdr.At(firstDay.Time()) + cdr.Instant(random.IntN(6*86_400_000)), Cause: uint8(16 + 18*random.IntN(2)),
	}
	r.ReleasedAt = r.SeizedAt + cdr.Instant(random.IntN(4_000_000))
	return r
}

// covers is the rule that a store follows to pick the calls that a changed fact can move.
func covers(fact carrier.Fact, r *cdr.Record, route Route, homeNPA string) bool {
	last := func(number string, n int) string { return number[max(len(number)-n, 0):] }
	switch {
	case fact.Group != "":
		names := []string{r.Ingress, r.Egress, idOf(route.Ingress), idOf(route.Egress)}
		return fact.Switch == r.Switch && slices.ContainsFunc(names, func(name string) bool { return strings.ToLower(name) == fact.Group })
	case fact.Switch != "":
		return fact.Switch == r.Switch
	case fact.CIC != "":
		return fact.CIC == r.CIC
	case fact.Prefix != "":
		has := func(number string) bool {
			return strings.HasPrefix(last(number, 10), fact.Prefix) || strings.HasPrefix(homeNPA+last(number, 7), fact.Prefix)
		}
		return slices.ContainsFunc([]string{r.Calling, r.Called, r.LRN, r.JIP, r.ChargeNumber}, has) || strings.HasPrefix(last(r.JIP, 6), fact.Prefix)
	}
	return true
}

func idOf(g *carrier.TrunkGroup) string {
	if g == nil {
		return ""
	}
	return g.ID
}

// covering returns the hashes of the facts that cover a call on its day, by key.
func covering(t *testing.T, folder *carrier.Folder, facts []carrier.Fact, r *cdr.Record, route Route) map[carrier.Fact]uint64 {
	day := calendar.Of(r.SeizedAt.Time().In(folder.Company.Zone))
	var home string
	if at := folder.Office(r.Switch).On(day); at != nil {
		home = at.HomeNPA
	}
	hashes := map[carrier.Fact]uint64{}
	for _, fact := range facts {
		if !(carrier.Span{Start: fact.First, End: fact.Last}).Covers(day) || !covers(fact, r, route, home) {
			continue
		}
		key := carrier.Fact{Switch: fact.Switch, Group: fact.Group, CIC: fact.CIC, Prefix: fact.Prefix}
		if _, twice := hashes[key]; twice {
			t.Fatalf("two facts for %+v share %s", key, day)
		}
		hashes[key] = fact.Hash
	}
	return hashes
}

func TestACallMovesOnlyIfAFactThatCoversItChanges(t *testing.T) {
	moved, spared := 0, 0
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 14))
		first := drawing{random, map[string]int{}}
		oldFiles := first.files()
		newFiles := first.edited().files()
		before, after := loadFolder(t, oldFiles), loadFolder(t, newFiles)
		oldFacts, newFacts := slices.Concat(before.Facts(), before.NumberingFacts()), slices.Concat(after.Facts(), after.NumberingFacts())
		if same := slices.Equal(oldFacts, newFacts); same != (before.Network == after.Network) {
			t.Fatalf("seed %d: that the facts are the same is %v, and Network disagrees", seed, same)
		}
		oldRules, newRules := New(before), New(after)
		for range 200 {
			r := randomCall(random)
			oldClass, oldRoute := oldRules.Classify(&r)
			newClass, newRoute := newRules.Classify(&r)
			// The store knows only the groups that the call had before the edit.
			changed := !maps.Equal(covering(t, before, oldFacts, &r, oldRoute), covering(t, after, newFacts, &r, oldRoute))
			moves := oldClass != newClass || idOf(oldRoute.Ingress) != idOf(newRoute.Ingress) || idOf(oldRoute.Egress) != idOf(newRoute.Egress)
			switch {
			case moves && !changed:
				t.Fatalf("seed %d: no fact says that %+v moves\nfrom %+v\nto   %+v\nbefore: %v\nafter: %v", seed, r, oldClass, newClass, oldFiles, newFiles)
			case moves:
				moved++
			case !changed && before.Network != after.Network:
				spared++
			}
		}
	}
	if moved < 500 || spared < 10*moved {
		t.Errorf("%d calls moved and %d were spared, which shows little", moved, spared)
	}
}
