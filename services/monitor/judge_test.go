package monitor

import (
	"cmp"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

const tandem, ownOffice = "TNDMWVAA01T", "TOWNWVAADS0"

// starter returns the starter folder, with more text at the end of some files.
func starter(t *testing.T, more map[string]string) *carrier.Folder {
	t.Helper()
	files := fstest.MapFS{}
	_ = fs.WalkDir(examples.Starter(), ".", func(name string, _ fs.DirEntry, _ error) error {
		if data, err := fs.ReadFile(examples.Starter(), name); err == nil {
			files[name] = &fstest.MapFile{Data: append(data, more[name]...)}
		}
		return nil
	})
	folder, err := carrier.Load(files)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func (r *report) subjects() (subjects []string) {
	for _, f := range r.findings {
		subjects = append(subjects, subjectOf(f.alert, f.labels))
	}
	slices.Sort(subjects)
	return subjects
}

func TestAnEarlyWarningLastsUntilTheOverflowsStop(t *testing.T) {
	start := time.Date(2024, 3, 4, 15, 0, 0, 0, time.UTC)
	var latest []store.Incident
	ids := map[int64]string{}
	for _, step := range []struct {
		why                   string
		at, overflow, ongoing int64 // seconds, seconds, and the open incident's number
	}{
		{"records that come late still warn", 0, -900, 1},
		{"nothing new", 299, -900, 1},
		{"another overflow", 299, -800, 1},
		{"almost quiet for long enough", 598, -800, 1},
		{"quiet", 599, -800, 0},
		{"a replay", 600, -800, 0},
		{"a new overload", 700, 699, 2},
	} {
		at := func(s int64) time.Time { return start.Add(time.Duration(s) * time.Second) }
		found := []finding{{alert: trunkOverflow, labels: labels{"switch": "A"}, latest: at(step.overflow), quiet: 5 * time.Minute}}
		changed, open := reconcile(latest, found, "salt", at(step.at))
		_, twin := reconcile(latest, found, "salt", at(step.at).Add(time.Millisecond))
		if len(changed) > 0 {
			latest = changed
		}
		if len(open) != int(min(step.ongoing, 1)) || latest[0].ResolvedAt.IsZero() != (step.ongoing > 0) {
			t.Fatalf("%s: open %+v, stored %+v", step.why, open, latest)
		}
		if step.ongoing > 0 {
			if ids[step.ongoing] = cmp.Or(ids[step.ongoing], open[0].ID); open[0].ID != ids[step.ongoing] || twin[0].ID != open[0].ID {
				t.Errorf("%s: the id changed, or another copy gave another", step.why)
			}
		}
	}
	if ids[1] == ids[2] {
		t.Error("two incidents have one id")
	}
}

func TestHeldCalls(t *testing.T) {
	for _, c := range []struct {
		recent []store.RecentCalls
		want   []string
	}{
		{recent: []store.RecentCalls{{Switch: tandem, Calls: 9, Held: 9}}},
		{recent: []store.RecentCalls{{Switch: tandem, Calls: 1000, Held: 10}}},
		{[]store.RecentCalls{{Switch: tandem, Calls: 999, Held: 10}}, []string{heldCallsRising + ` switch="TNDMWVAA01T"`}},
		{[]store.RecentCalls{{Switch: "X", Calls: 5, Held: 5}, {Switch: "Y", Calls: 5, Held: 5}}, []string{heldCallsRising + ` switch="unknown"`}},
	} {
		var r report
		if judgeHeld(starter(t, nil), calendar.On(2024, 3, 1), c.recent, &r); !slices.Equal(r.subjects(), c.want) {
			t.Errorf("%+v: %q", c.recent, r.subjects())
		}
	}
}

func TestExpectedCallsFollowTheDayBefore(t *testing.T) {
	midnight := time.Date(2024, 3, 5, 0, 0, 0, 0, time.UTC)
	at := func(hours float64) time.Time { return midnight.Add(time.Duration(hours * float64(time.Hour))) }
	busyAt10 := []store.HourCalls{{Start: at(-24), Calls: 2}, {Start: at(-14), Calls: 600}, {Start: at(0), Calls: 2}}
	for why, c := range map[string]struct {
		hours           []store.HourCalls
		last, now, want float64
	}{
		"a quiet night":       {busyAt10, 0.5, 6, 1},
		"into the busy hour":  {busyAt10, 0.5, 10.5, 301},
		"over a day":          {busyAt10, 0.5, 24.5, 603},
		"a new switch's hour": {[]store.HourCalls{{Start: at(0), Calls: 100}, {Start: at(1), Calls: 50}}, 1.5, 2, 50},
	} {
		if got := expectedCalls(store.Activity{Hours: c.hours, LastRelease: at(c.last)}, at(c.now)); got != c.want {
			t.Errorf("%s: %v calls, want %v", why, got, c.want)
		}
	}
}

var today = calendar.On(2024, 9, 10)

// access returns a sum of three-minute calls of the starter's long-distance customer.
func access(day calendar.Date, d tariff.Direction, j tariff.Jurisdiction, minutes int64) usage.Sum {
	return usage.Sum{Day: day, Calls: minutes / 3, SeizedMS: minutes * 60_000, Card: &rating.Card{Timing: tariff.FromSeizure, Class: classify.Class{
		Outcome: classify.Billed, Payer: "alder", PayerKind: carrier.IXC, State: "WV", Service: tariff.Access,
		Direction: d, Jurisdiction: j, EndOffice: ownOffice, Owner: tariff.Company,
	}}}
}

func TestPIUAgainstAReportOf60(t *testing.T) {
	for why, c := range map[string]struct {
		day                    calendar.Date
		direction              tariff.Direction
		interstate, intrastate int64
		want                   int
	}{
		"near":                   {today, tariff.Originating, 51_000, 49_000, 0},
		"far below":              {today, tariff.Originating, 48_000, 52_000, 1},
		"far above":              {today, tariff.Originating, 72_000, 28_000, 1},
		"within chance":          {today, tariff.Originating, 144, 156, 0},
		"few calls, but far off": {today, tariff.Originating, 0, 300, 1},
		"too few":                {today, tariff.Originating, 0, 147, 0},
		"too long ago":           {today - 31, tariff.Originating, 0, 100_000, 0},
		"no terminating report":  {today, tariff.Terminating, 0, 100_000, 0},
	} {
		var r report
		judgePIU(starter(t, nil), []usage.Sum{
			access(c.day, c.direction, tariff.Interstate, c.interstate), access(c.day, c.direction, tariff.Intrastate, c.intrastate),
			access(c.day, c.direction, tariff.Unknown, 1_000_000),
		}, today, &r)
		if len(r.findings) != c.want {
			t.Errorf("%s: %q", why, r.subjects())
		}
	}
}

func TestAccessStimulation(t *testing.T) {
	month := func(ago int, terminating, originating int64) []usage.Sum {
		day := monthsBefore(today, ago)
		return []usage.Sum{
			access(day, tariff.Terminating, tariff.Interstate, terminating), access(day, tariff.Originating, tariff.Interstate, originating),
			access(day, tariff.Originating, tariff.Intrastate, 1_000_000),
		}
	}
	const ror, sharing = "rate_of_return: true", "revenue_sharing: true"
	for why, c := range map[string]struct {
		setting string
		sums    []usage.Sum
		want    []string
	}{
		"just under 6:1":          {sums: month(0, 5999, 1000)},
		"6:1":                     {"", month(0, 6000, 1000), []string{"6:1"}},
		"a handful of calls":      {sums: month(0, 999, 0)},
		"five whole months below": {"", month(6, 6000, 1000), []string{"6:1"}},
		"six whole months below":  {sums: month(7, 6000, 1000)},
		"unknown time by the PIU": {sums: append(month(0, 6000, 941), access(today, tariff.Originating, tariff.Unknown, 100))},
		"10:1, but small":         {setting: ror, sums: month(1, 1_499_999, 1000)},
		"large, but under 10:1":   {setting: ror, sums: month(1, 1_500_000, 150_001)},
		"10:1 over three months":  {ror, slices.Concat(month(1, 400_000, 50_000), month(2, 500_000, 50_000), month(3, 600_000, 50_000)), []string{"10:1"}},
		"3:1 with no sharing":     {sums: month(1, 3000, 1000)},
		"3:1":                     {sharing, month(1, 3000, 1000), []string{"3:1"}},
		"doubled":                 {setting: sharing, sums: slices.Concat(month(1, 4000, 4000), month(13, 2000, 2000))},
		"more than doubled":       {sharing, slices.Concat(month(1, 4000, 4001), month(13, 2000, 2000)), []string{"growth"}},
	} {
		var r report
		judgeStimulation(starter(t, map[string]string{"tollgate.yaml": "alerts: {" + c.setting + "}\n"}), c.sums, today, &r)
		var tests []string
		for _, f := range r.findings {
			tests = append(tests, f.labels["test"])
		}
		if !slices.Equal(tests, c.want) {
			t.Errorf("%s: %q", why, tests)
		}
	}
}

func TestAnOverflowIsJudgedByTheRowOfItsDay(t *testing.T) {
	folder, err := carrier.Load(fstest.MapFS{
		"tollgate.yaml":    {Data: []byte("company: {name: X, time_zone: UTC}\ntariffs: {WV: airus-wv}\n")},
		"offices.csv":      {Data: []byte("clli,type,owner,state\nT,tandem,company,WV\n")},
		"customers.csv":    {Data: []byte("id,name,kind\na,Alder,ixc\nb,Birch,ixc\n")},
		"trunk_groups.csv": {Data: []byte("switch,id,customer,start,end\nT,1,a,,2024-03-09\nT,1,b,2024-03-11,\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	for day, want := range map[int]string{9: "Trunk group T/1 to Alder", 10: "", 11: "Trunk group T/1 to Birch"} {
		var r report
		judgeOverflows(folder, calendar.On(2024, 3, day), []store.RecentCalls{{Switch: "T", Egress: "1", Calls: 5, Overflows: 1}}, &r)
		var got string
		for _, f := range r.findings {
			got, _, _ = strings.Cut(f.summary, " is full")
		}
		if got != want {
			t.Errorf("on March %d: got %q, want %q", day, got, want)
		}
	}
}
