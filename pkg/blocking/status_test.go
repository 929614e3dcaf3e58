package blocking

import (
	"cmp"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

func folderWith(t *testing.T, tariff, notices string) *carrier.Folder {
	t.Helper()
	folder, err := carrier.Load(fstest.MapFS{
		"tollgate.yaml": {Data: []byte("company: {name: Example Co, time_zone: America/New_York}\ntariffs: {WV: " + tariff + "}\n")},
		"offices.csv":   {Data: []byte("clli,type,owner,state,ilec_area\nEO,end_office,company,WV,other\n")},
		"customers.csv": {Data: []byte("id,name,kind\nixc,Alder,ixc\nlec,Dogwood,lec\n")},
		"trunk_groups.csv": {Data: []byte("switch,id,customer,trunks,bhmc,blocking_percent,min_attempts\n" +
			"EO,bought,ixc,15,400,,\nEO,trunks,ixc,15,,,\nEO,own,ixc,15,400,2.5,0\nEO,sizeless,ixc,,,,\nEO,local,lec,15,400,,\n")},
		"blocking_notices.csv": {Data: []byte("switch,trunk_group,notified,ordered\n" + notices)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestExcessiveNeedsBlockingAndMinutesAndAttempts(t *testing.T) {
	folder := folderWith(t, "airus-wv", "")
	for _, c := range []struct {
		group                   string
		attempts, overflows, ms int64
		want                    bool
	}{
		{"bought", 199, 2, 400*msPerMinute + 1, true},
		{"bought", 200, 2, 400*msPerMinute + 1, false},
		{"bought", 199, 2, 400 * msPerMinute, false},
		{"bought", 20, 10, 500 * msPerMinute, true},
		{"bought", 19, 10, 500 * msPerMinute, false},
		// 15 trunks are offered 8.108 erlangs at 1%, and carry 99% of that: 481.6 minutes.
		{"trunks", 100, 5, 482 * msPerMinute, true},
		{"trunks", 100, 5, 481 * msPerMinute, false},
		{"own", 200, 5, 500 * msPerMinute, false},
		{"own", 2, 1, 500 * msPerMinute, true},
		{"sizeless", 100, 50, 5000 * msPerMinute, false},
	} {
		h := Hour{Attempts: c.attempts, Overflows: c.overflows, CarriedMS: c.ms}
		if got := limitOf(folder.Office("EO").TrunkGroup(c.group)).Excessive(h); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func march(day int) calendar.Date { return calendar.On(2024, 3, day) }

// overloaded gives a group an excessive hour late on each day, when it is the next day in UTC,
// with 100 overflows.
func overloaded(folder *carrier.Folder, g *carrier.TrunkGroup, days ...int) (history History) {
	for _, day := range days {
		start := time.Date(2024, 3, day, 23, 0, 0, 0, folder.Company.Zone)
		history.Blocked, history.Latest = append(history.Blocked, Hour{Start: start, Attempts: 400, Overflows: 100, CarriedMS: 12 * msPerHour, Peak: 15}), start
		r := cdr.Record{Switch: "EO", Egress: g.ID, Calling: "3047200100", Called: "3047230100",
			Cause: cdr.CauseNoCircuit, SeizedAt: cdr.At(start), ReleasedAt: cdr.At(start)}
		class, _ := classify.New(folder).Classify(&r)
		history.Overflows = append(history.Overflows, usage.Sum{Card: rating.New(folder).Rate(class, folder.Basis, r.SeizedAt), Day: march(day), Calls: 100})
	}
	return history
}

func TestTheLifeOfANotice(t *testing.T) {
	const open, ordered = "EO,bought,2024-03-05,\n", "EO,bought,2024-03-05,2024-03-23\n"
	for name, c := range map[string]struct {
		tariff, group, notices string
		overloaded             []int
		day                    int
		state                  State
		left, evidence         int
		charges, warning       string
	}{
		"quiet":                     {day: 5, state: None},
		"before the hour":           {overloaded: []int{4}, day: 3, state: None},
		"an excessive hour":         {overloaded: []int{4}, day: 4, state: Due, evidence: 1},
		"old evidence lapses":       {overloaded: []int{-40, 4}, day: 4, state: Due, evidence: 1},
		"before the notice":         {notices: open, overloaded: []int{4}, day: 4, state: Due, evidence: 1},
		"the day of the notice":     {notices: open, overloaded: []int{4, 5}, day: 5, state: Sent, left: 15, evidence: 2},
		"the letter's own hours":    {notices: open, overloaded: []int{-40, 4}, day: 5, state: Sent, left: 15, evidence: 1},
		"only old evidence":         {notices: open, overloaded: []int{-40, 6}, day: 6, state: Waiting, left: 14, evidence: 1},
		"day 1":                     {notices: open, overloaded: []int{4, 6}, day: 6, state: Waiting, left: 14, evidence: 1},
		"day 15":                    {notices: open, overloaded: []int{4, 20}, day: 20, state: Waiting, evidence: 1},
		"day 16":                    {notices: open, overloaded: []int{4, 20, 21, 22}, day: 21, state: Chargeable, evidence: 1, charges: "1"},
		"the eve of an order":       {notices: ordered, overloaded: []int{4, 21, 22}, day: 22, state: Chargeable, evidence: 1, charges: "2"},
		"ordered":                   {notices: ordered, overloaded: []int{4, 21, 22, 23}, day: 30, state: Cleared, evidence: 1, charges: "2"},
		"excessive after the order": {notices: ordered, overloaded: []int{4, 22, 24}, day: 30, state: Due, evidence: 1, charges: "1"},
		"only later evidence":       {notices: open, overloaded: []int{6}, day: 7, state: Waiting, left: 13, warning: "no excessive hour supports"},
		"evidence already answered": {notices: ordered + "EO,bought,2024-03-25,\n", overloaded: []int{4}, day: 25, state: Sent, left: 15, warning: "no excessive hour supports"},
		"an order on a later row":   {notices: open + "EO,bought,2024-03-08,2024-03-09\n", overloaded: []int{4}, day: 21, state: Chargeable, evidence: 1, warning: "does not end the notice"},
		"a local carrier":           {group: "local", overloaded: []int{4}, day: 5, state: None},
		"a local carrier's notice":  {group: "local", notices: "EO,local,2024-03-05,\n", overloaded: []int{4, 25}, day: 25, state: Chargeable, evidence: 1, warning: "brings no charge"},
		"no size":                   {group: "sizeless", overloaded: []int{4}, day: 5, state: None, warning: "give its trunks or bhmc"},
		"no notice needed":          {tariff: "neutral-tandem-wv", overloaded: []int{-1, 4, 5}, day: 5, state: Chargeable, charges: "0.38"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := folderWith(t, cmp.Or(c.tariff, "airus-wv"), c.notices)
			g := folder.Office("EO").TrunkGroup(cmp.Or(c.group, "bought"))
			s := Review(folder, g, overloaded(folder, g, c.overloaded...), march(c.day))
			warnings := strings.Join(s.Warnings, "\n")
			if s.State != c.state || s.DaysLeft != c.left || len(s.Evidence) != c.evidence || s.Charges.String() != cmp.Or(c.charges, "0") ||
				!strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("%s, %d days left, %d hours of evidence, $%s, warnings %q", s.State, s.DaysLeft, len(s.Evidence), s.Charges, warnings)
			}
		})
	}
}

func TestLetter(t *testing.T) {
	folder := folderWith(t, "airus-wv", "")
	g := folder.Office("EO").TrunkGroup("bought")
	s := Review(folder, g, overloaded(folder, g, 4), march(5))
	letter, err := Letter(folder, &s, march(5))
	if err != nil {
		t.Fatal(err)
	}
	// 12 erlangs carried with a quarter blocked is 16 offered; 24 trunks take 15.3 at 1%, and 25 take 16.1.
	for _, want := range []string{
		"To: Alder", "2024-03-04 23:00 EST 400 100 25.0% 720.0 15", "about 16.0 erlangs", "needs 25 trunks", "is 960 busy hour minutes",
		"by March 20, 2024", "$0.01 (section 5.1.3(C)) for each overflow from March 21, 2024",
	} {
		if !strings.Contains(strings.Join(strings.Fields(letter), " "), want) {
			t.Errorf("the letter lacks %q:\n%s", want, letter)
		}
	}
	s = Review(folder, folder.Office("EO").TrunkGroup("local"), History{}, march(5))
	if _, err := Letter(folder, &s, march(5)); err == nil {
		t.Error("a local carrier was sent a notice")
	}
}

func TestALetterForATandemGivesEachStatesRate(t *testing.T) {
	folder, err := carrier.Load(examples.Demo())
	if err != nil {
		t.Fatal(err)
	}
	s := Review(folder, folder.TrunkGroups[0], History{}, march(5))
	letter, err := Letter(folder, &s, march(5))
	if err != nil || !strings.Contains(letter, "$0.01 ") || !strings.Contains(letter, "$0.0037") {
		t.Errorf("error %v, letter:\n%s", err, letter)
	}
}

func TestHoursAreJudgedByTheRowsOfTheirDay(t *testing.T) {
	busy := Hour{Start: calendar.On(2024, 3, 5).Time().Add(15 * time.Hour), Attempts: 400, Overflows: 100, CarriedMS: 500 * msPerMinute}
	for rows, want := range map[string]struct {
		state     State
		excessive bool
	}{
		"EO,1,ixc,400,,\n": {Due, true},
		"EO,1,ixc,400,,2024-03-09\nEO,1,ixc,450,2024-03-10,\n":   {Due, true},
		"EO,1,ixc,400,,2024-03-09\nEO,1,ixc,600,2024-03-10,\n":   {None, true},
		"EO,1,ixc,600,,2024-03-09\nEO,1,ixc,400,2024-03-10,\n":   {None, false},
		"EO,1,ixc,400,,2024-03-09\nEO,1,other,400,2024-03-10,\n": {None, true},
		"EO,1,ixc,400,,2024-03-31\nEO,1,other,600,2024-04-01,\n": {Due, true},
		"EO,1,ixc,400,,2024-03-09\n":                             {None, true},
	} {
		folder, err := carrier.Load(fstest.MapFS{
			"tollgate.yaml":    {Data: []byte("company: {name: Example Co, time_zone: America/New_York}\ntariffs: {WV: airus-wv}\n")},
			"offices.csv":      {Data: []byte("clli,type,owner,state\nEO,end_office,company,WV\n")},
			"customers.csv":    {Data: []byte("id,name,kind\nixc,Alder,ixc\nother,Birch,ixc\n")},
			"trunk_groups.csv": {Data: []byte("switch,id,customer,bhmc,start,end\n" + rows)},
		})
		if err != nil {
			t.Fatal(err)
		}
		s := Review(folder, folder.TrunkGroups[0], History{Blocked: []Hour{busy}, Latest: busy.Start}, calendar.On(2024, 3, 12))
		if excessive := s.LimitAt(busy).Excessive(busy); s.State != want.state || excessive != want.excessive {
			t.Errorf("with %q the notice is %s, and that the hour is excessive is %v", rows, s.State, excessive)
		}
	}
}
