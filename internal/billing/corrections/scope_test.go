package corrections

import (
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
)

var network = map[string]string{
	"tollgate.yaml": "company: {name: X, time_zone: America/New_York}\ntariffs: {WV: airus-wv}\n",
	"offices.csv": `clli,type,owner,state,v,h,home_npa,start,end
T,tandem,company,WV,0,0,681,,
ILEC,tandem,other,WV,30,10,,,
OWN,end_office,company,WV,50,0,304,,2024-03-03
OWN,end_office,company,WV,50,0,681,2024-03-04,
`,
	"customers.csv": "id,name,kind,cics\nixc,I,ixc,0901\nother,O,ixc,0902\nlec,L,lec,\n",
	"trunk_groups.csv": `switch,id,customer,far_end,tech_prefix
T,Long,ixc,,
T,tech,lec,,99#
T,sip,lec,,
T,it's?,ixc,,
T,Éire,ixc,,
T,down,,OWN,
OWN,up,,ILEC,
OWN,long,ixc,,
`,
	"peers.csv": "switch,peer,trunk_group\nT,gw*,sip\n",
	"numbering.csv": `prefix,state,lata,local_area
304-720,WV,1,A
304-721,WV,1,A
304-721-1,WV,1,A
614-720,OH,2,B
681-722,WV,1,A
`,
}

// networkWith returns the folder with some text replaced in one of its files.
func networkWith(t *testing.T, file, old, replacement string) *carrier.Folder {
	t.Helper()
	dir := fstest.MapFS{}
	for name, text := range network {
		if name == file {
			text = strings.Replace(text, old, replacement, 1)
		}
		dir[name] = &fstest.MapFile{Data: []byte(text)}
	}
	folder, err := carrier.Load(dir)
	must(t, err)
	return folder
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func assortedCalls(days calendar.Period) (calls []cdr.Record) {
	random := rand.New(rand.NewPCG(1, 2))
	one := func(options ...string) string { return options[random.IntN(len(options))] }
	number := func() string {
		return one("3047200100", "+13047210100", "13047211100", "7200100", "7220100", "6147200100", "2125550100", "8005550100", "")
	}
	group := func() string {
		return one("Long", "LONG", "tech", "gw1", "it's?", "éIRE", "down", "down", "up", "NEW", "", "")
	}
	for i := range 3000 {
		r := cdr.Record{
			Switch: one("T", "T", "OWN", "OWN", "FAR"), CallID: fmt.Sprint(i), Ingress: group(), Egress: group(),
			Calling: number(), Called: number(), LRN: one("", "", number()), ChargeNumber: one("", "", number()),
			JIP: one("", "", "304720", "+1614720"), CIC: one("", "0901", "0902", "0903"),
			// From noon in UTC, so that each is within the days in New York.
			SeizedAt: cdr.At(days.First.Time()) + 43_200_000 + cdr.Instant(random.IntN(int(days.Last-days.First)*86_400_000)),
		}
		if r.Ingress == "tech" {
			r.Called = "99#" + r.Called
		}
		r.ReleasedAt = r.SeizedAt + 60_000
		calls = append(calls, r)
	}
	return calls
}

const onlyCard = 1

// storeWith starts a database that has some calls, each with the trunk groups that a folder gives it.
func storeWith(t *testing.T, folder *carrier.Folder, calls []cdr.Record) *store.Store {
	options := embedded.Options{NoKafka: true, Status: io.Discard, Log: slog.New(slog.NewTextHandler(t.Output(), nil))}
	engines, err := embedded.Start(t.Context(), options)
	must(t, err)
	t.Cleanup(engines.Stop)
	db, err := store.Open(store.Config{Addresses: []string{engines.ClickHouse()}, User: embedded.User, Password: engines.ClickHousePassword})
	must(t, err)
	t.Cleanup(db.Close)
	must(t, db.Migrate(t.Context()))

	var builder wire.Builder
	rules, routes := classify.New(folder), &pb.Classification{}
	for i := range calls {
		builder.Add(int64(i+1), &calls[i])
		_, route := rules.Classify(&calls[i])
		routes.TrunkGroups = append(routes.TrunkGroups, idOf(route.Ingress), idOf(route.Egress))
		routes.Ingress, routes.Egress = append(routes.Ingress, uint32(2*i)), append(routes.Egress, uint32(2*i+1))
	}
	cards := &pb.Rating{CardIds: []uint64{onlyCard}, Held: []bool{false}, Card: make([]uint32, len(calls))}
	must(t, db.AddBatches(t.Context(), []*pb.Batch{{Reading: 1, Calls: &builder.Calls, Classification: routes, Rating: cards}}))
	return db
}

func scopeBetween(before, after *carrier.Folder) store.Scope {
	subjects := map[subject]bool{}
	for _, c := range slices.Concat(difference(before.Facts(), after.Facts()), difference(before.NumberingFacts(), after.NumberingFacts())) {
		subjects[c.subject] = true
	}
	return scopeOf(subjects, after)
}

func TestAScopeHoldsEveryCallThatAnEditMoves(t *testing.T) {
	days := calendar.Period{First: calendar.On(2024, 3, 1), Last: calendar.On(2024, 3, 6)}
	before, calls := networkWith(t, "", "", ""), assortedCalls(days)
	db, zone := storeWith(t, before, calls), before.Company.Zone
	const some, all = false, true
	for _, c := range []struct {
		name, file, old, replacement string
		picksAll                     bool
	}{
		{"a group in any letter case", "trunk_groups.csv", "T,Long,ixc", "T,Long,other", some},
		{"a group with SQL's marks in its id", "trunk_groups.csv", "it's?,ixc", "it's?,other", some},
		{"a group with an accent", "trunk_groups.csv", "Éire,ixc", "Éire,other", all},
		{"a group that a peer leads to", "trunk_groups.csv", "T,sip,lec", "T,sip,ixc", some},
		{"a new group", "trunk_groups.csv", "T,down", "T,new,ixc,,\nT,down", some},
		{"a new group with a peer's name", "trunk_groups.csv", "T,down", "T,GW1,ixc,,\nT,down", some},
		{"a tech prefix", "trunk_groups.csv", "99#", "", some},
		{"a peer", "peers.csv", "gw*,sip", "gw*,Long", some},
		{"a new switch", "offices.csv", "ILEC,", "FAR,end_office,company,WV,9,9,,,\nILEC,", some},
		{"a new CIC", "customers.csv", "0902", "0902 0903", some},
		{"an exchange", "numbering.csv", "614-720,OH", "614-720,WV", some},
		{"an exchange of the home area", "numbering.csv", "681-722,WV", "681-722,OH", some},
		{"an exchange of an earlier home area", "numbering.csv", "304-720,WV", "304-720,OH", some},
		{"a thousands block", "numbering.csv", "304-721-1,WV", "304-721-1,OH", some},
		{"an area code", "numbering.csv", "614-720", "212,WV,,\n614-720", some},
		{"a home area code", "numbering.csv", "614-720", "681,OH,,\n614-720", all},
		{"a tariff in another state", "tollgate.yaml", "airus-wv", "airus-wv, OH: airus-md", all},
	} {
		t.Run(c.name, func(t *testing.T) {
			after := networkWith(t, c.file, c.old, c.replacement)
			scope, picked := scopeBetween(before, after), map[string]bool{}
			must(t, db.CallsInScope(t.Context(), scope, []uint64{onlyCard}, days, zone, func(call *store.Call) error {
				picked[strings.Clone(call.CallID)] = true
				return nil
			}))
			unread := maps.Clone(picked)
			must(t, db.RowsInScope(t.Context(), scope, []uint64{onlyCard}, days, zone, func(call *store.Call) error {
				delete(unread, call.CallID)
				return nil
			}))
			if len(unread) > 0 {
				t.Errorf("the quick read leaves out %d calls", len(unread))
			}
			moved := movedBetween(before, after, calls)
			for _, call := range moved {
				if !picked[call.CallID] {
					t.Fatalf("the scope %+v leaves out %+v", scope, call)
				}
			}
			if len(moved) == 0 || (len(picked) == len(calls)) != c.picksAll {
				t.Errorf("of %d calls, %d moved and %d were picked", len(calls), len(moved), len(picked))
			}
			inside, outside := countAround(t, db, scope, days, before)
			if inside != len(picked) || inside+outside != len(calls) {
				t.Errorf("%d of %d calls were picked, but %d are counted inside and %d outside", len(picked), len(calls), inside, outside)
			}
		})
	}
}

func movedBetween(before, after *carrier.Folder, calls []cdr.Record) (moved []cdr.Record) {
	oldRules, newRules := classify.New(before), classify.New(after)
	for _, call := range calls {
		oldClass, oldRoute := oldRules.Classify(&call)
		newClass, newRoute := newRules.Classify(&call)
		if oldClass != newClass || idOf(oldRoute.Ingress) != idOf(newRoute.Ingress) || idOf(oldRoute.Egress) != idOf(newRoute.Egress) {
			moved = append(moved, call)
		}
	}
	return moved
}

func countAround(t *testing.T, db *store.Store, scope store.Scope, days calendar.Period, folder *carrier.Folder) (inside, outside int) {
	must(t, db.RowsInScope(t.Context(), scope, []uint64{onlyCard}, days, folder.Company.Zone, func(*store.Call) error {
		inside++
		return nil
	}))
	sums, err := db.SumsOutside(t.Context(), scope, days, folder.Company.Zone)
	must(t, err)
	for _, sum := range sums {
		outside += int(sum.Calls)
	}
	return inside, outside
}
