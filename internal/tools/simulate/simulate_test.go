package simulate_test

import (
	"bytes"
	"io/fs"
	"math"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

var march = calendar.MonthOf(calendar.On(2024, 3, 1))

func load(t testing.TB, dir fs.FS) *carrier.Folder {
	t.Helper()
	folder, err := carrier.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func run(t testing.TB, folder *carrier.Folder, period calendar.Period, plan simulate.Plan, each func(*cdr.Record)) *simulate.Traffic {
	t.Helper()
	plan.From, plan.To = period.Bounds(folder.Company.Zone)
	traffic, err := simulate.New(folder, plan)
	if err == nil {
		err = traffic.Run(t.Context(), func(r *cdr.Record) error { each(r); return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return traffic
}

func TestExamplesBillInFull(t *testing.T) {
	for name, dir := range map[string]fs.FS{"demo": examples.Demo(), "starter": examples.Starter()} {
		for _, period := range []calendar.Period{march, calendar.MonthOf(calendar.Of(time.Now()))} {
			t.Run(name+" "+period.String(), func(t *testing.T) {
				folder := load(t, dir)
				classifier, rater := classify.New(folder), rating.New(folder)
				cards := map[classify.Class]*rating.Card{}
				var sums []usage.Sum
				var last cdr.Instant
				run(t, folder, period, simulate.Plan{Records: 30_000}, func(r *cdr.Record) {
					class, _ := classifier.Classify(r)
					day := calendar.Of(r.SeizedAt.Time().In(folder.Company.Zone))
					if r.Check() != nil || class.Outcome == classify.Held || r.ReleasedAt < last || !period.Contains(day) {
						t.Fatalf("bad, held, out of order or out of the period: %+v", r)
					}
					if last = r.ReleasedAt; cards[class] == nil {
						cards[class] = rater.Rate(class, folder.Basis, r.SeizedAt)
					}
					ms := int64(r.ReleasedAt - r.SeizedAt)
					sums = append(sums, usage.Sum{Card: cards[class], Day: day, Calls: 1, SeizedMS: ms, AnsweredMS: ms, LNPQueries: 1, TollFreeQueries: 1})
				})
				billed := map[string]bool{}
				for _, s := range usage.Bill(folder, period, sums) {
					if billed[s.Customer] = true; len(s.Unpriced) > 0 {
						t.Errorf("%v has unpriced usage: %+v", s.Account, s.Unpriced[0])
					}
				}
				if len(sums) != 30_000 || len(billed) != len(folder.Customers) {
					t.Errorf("%d records, for the customers %v", len(sums), billed)
				}
			})
		}
	}
}

func TestFlawsAreCountedInTheRecords(t *testing.T) {
	folder := load(t, examples.Demo())
	classifier := classify.New(folder)
	for _, c := range []struct {
		records int64
		percent float64
		each    int64
	}{{1, 0, 0}, {2, 100, 0}, {400, 100, 100}, {10_000, 3, 100}} {
		var records, bad, held, resent int64
		seen := map[string]bool{}
		run(t, folder, march, simulate.Plan{Records: c.records, FlawPercent: c.percent}, func(r *cdr.Record) {
			records++
			switch class, _ := classifier.Classify(r); {
			case r.Check() != nil:
				bad++
			case seen[r.CallID]:
				resent++
			case class.Outcome == classify.Held:
				held++
			}
			seen[r.CallID] = true
		})
		if records != c.records || bad != c.each || held != c.each || resent != c.each {
			t.Errorf("%+v: %d records, %d bad, %d held, %d resent", c, records, bad, held, resent)
		}
	}
}

func TestTheSeedDecidesTheFile(t *testing.T) {
	file := func(seed uint64) []byte {
		var out bytes.Buffer
		w := cdr.NewWriter(&out)
		run(t, load(t, examples.Demo()), march, simulate.Plan{Records: 2000, Seed: seed, FlawPercent: 1}, func(r *cdr.Record) { _ = w.Write(r) })
		_ = w.Flush()
		return out.Bytes()
	}
	if one := file(1); !bytes.Equal(one, file(1)) || bytes.Equal(one, file(2)) {
		t.Error("a seed must always give the same file, and another seed another")
	}
}

func TestTooManyCallsScaleTheTrunksAndKeepTheirPeaks(t *testing.T) {
	folder := load(t, examples.Starter())
	var answered, blocked, night, morning, sunday, monday float64
	traffic := run(t, folder, march, simulate.Plan{Records: 600_000}, func(r *cdr.Record) {
		at := r.SeizedAt.Time().In(folder.Company.Zone)
		count := func(n *float64, is bool) {
			if is {
				*n++
			}
		}
		count(&answered, r.Answered())
		count(&blocked, r.Blocked())
		count(&night, at.Hour() == 3)
		count(&morning, at.Hour() == 10)
		count(&sunday, at.Day() == 17)
		count(&monday, at.Day() == 18)
	})
	if traffic.Scale < 2 || answered < 420_000 || blocked > 6000 || morning < 20*night || monday < 1.5*sunday {
		t.Errorf("scale %d, %v answered, %v blocked; night %v, morning %v; Sunday %v, Monday %v", traffic.Scale, answered, blocked, night, morning, sunday, monday)
	}
}

func TestAnOfferIsTheLoadAskedFor(t *testing.T) {
	folder := load(t, examples.Demo())
	g, _ := folder.FindTrunkGroup("101") // so large that nothing blocks
	var ms float64
	run(t, folder, march, simulate.Plan{Offer: simulate.Offer{Group: g, Erlangs: 10}}, func(r *cdr.Record) {
		if r.Egress != g.ID {
			t.Fatalf("not on the group: %+v", r)
		}
		ms += float64(r.ReleasedAt - r.SeizedAt)
	})
	if erlangs := ms / (743 * 3600 * 1000); math.Abs(erlangs-10) > 0.15 {
		t.Errorf("carried %.2f erlangs, want 10", erlangs)
	}
}

func TestLiveTrafficKeepsToTheClock(t *testing.T) {
	folder := load(t, examples.Demo())
	g, _ := folder.FindTrunkGroup("103")
	synctest.Test(t, func(t *testing.T) {
		var overflows, others int
		err := simulate.Live(t.Context(), folder, simulate.LivePlan{For: 2 * time.Minute, Offer: simulate.Overload(g)}, func(r *cdr.Record) error {
			if r.ReleasedAt != cdr.At(time.Now()) {
				t.Errorf("released at %v, written at %v", r.ReleasedAt, time.Now())
			}
			if r.Egress != g.ID {
				others++
			} else if r.Blocked() {
				overflows++
			}
			return nil
		})
		if err != nil || overflows < 15 || others < 20 {
			t.Errorf("%d overflows, %d calls on other groups, error %v", overflows, others, err)
		}
	})
}

func TestAFolderThatCanCarryNoCallIsRefused(t *testing.T) {
	folder := load(t, fstest.MapFS{
		"tollgate.yaml":    {Data: []byte("company: {name: X, time_zone: UTC}\ntariffs: {WV: airus-wv}\n")},
		"offices.csv":      {Data: []byte("clli,type,owner,state\nT,tandem,company,WV\n")},
		"customers.csv":    {Data: []byte("id,name,kind\na,A,ixc\n")},
		"trunk_groups.csv": {Data: []byte("switch,id,customer\nT,1,a\n")},
	})
	from, to := march.Bounds(time.UTC)
	if _, err := simulate.New(folder, simulate.Plan{From: from, To: to, Records: 10}); err == nil {
		t.Error("a tandem with no end office gave traffic")
	}
}

func BenchmarkRun(b *testing.B) {
	run(b, load(b, examples.Demo()), march, simulate.Plan{Records: int64(b.N)}, func(*cdr.Record) {})
}
