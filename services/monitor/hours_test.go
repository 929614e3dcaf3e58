package monitor_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

var march = calendar.MonthOf(calendar.On(2024, 3, 1))

func (r *pipeline) hours() map[*carrier.TrunkGroup][]blocking.Hour {
	r.t.Helper()
	r.must(r.Store.RefreshTrunkHours(r.t.Context()))
	hours, err := r.Store.TrunkHours(r.t.Context(), r.Folder.Current(), time.Time{}, time.Now())
	r.must(err)
	return hours
}

// modelHours works out a group's hours the slow way, from all the records sent.
func modelHours(sent []cdr.Record, group string) (hours []blocking.Hour) {
	const hour = 3_600_000
	standing := map[string]cdr.Record{}
	for _, r := range sent {
		if r.Check() == nil && r.ReleasedAt > standing[r.CallID].ReleasedAt {
			standing[r.CallID] = r
		}
	}
	figures, pieces := map[cdr.Instant]blocking.Hour{}, map[cdr.Instant][][2]cdr.Instant{}
	for _, r := range standing {
		for side, id := range []string{r.Ingress, r.Egress} {
			if id != group {
				continue
			}
			first := r.SeizedAt / hour * hour
			h := figures[first]
			if side == 0 {
				h.Incoming++
			} else if h.Attempts++; r.Blocked() {
				h.Overflows++
			}
			figures[first] = h
			for at := first; at < r.ReleasedAt && !r.Blocked() && r.ReleasedAt-r.SeizedAt < 12*hour; at += hour {
				piece := [2]cdr.Instant{max(at, r.SeizedAt), min(at+hour, r.ReleasedAt)}
				h := figures[at]
				h.CarriedMS += int64(piece[1] - piece[0])
				figures[at], pieces[at] = h, append(pieces[at], piece)
			}
		}
	}
	for at, h := range figures {
		for _, p := range pieces[at] {
			var busy int64
			for _, q := range pieces[at] {
				if q[0] <= p[0] && p[0] < q[1] {
					busy++
				}
			}
			h.Peak = max(h.Peak, busy)
		}
		h.Start = at.Time()
		hours = append(hours, h)
	}
	slices.SortFunc(hours, func(a, b blocking.Hour) int { return a.Start.Compare(b.Start) })
	return hours
}

// Records come in any order, twice, and corrected. After each delivery the hours must be the model's.
func TestHoursSurviveDuplicatesReplaysAndLateRecords(t *testing.T) {
	r := newPipeline(t, nil)
	// It spans the end of a month, and more hours than are worked out at once.
	start := time.Date(2024, 2, 27, 0, 0, 0, 0, time.UTC)
	calls := r.simulate(simulate.Plan{From: start, To: start.AddDate(0, 0, 5), Records: 20_000, FlawPercent: 1, Offer: simulate.Offer{Group: r.group("20"), Erlangs: 2}})
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
	alone := start.AddDate(0, 0, 9)
	long := r.outgoing(1, alone.Add(59*time.Minute), time.Minute)
	lasting := func(d time.Duration) []cdr.Record {
		return with(slices.Clone(long), func(c *cdr.Record) { c.ReleasedAt = c.SeizedAt + cdr.Instant(d.Milliseconds()) })
	}
	var sent []cdr.Record
	for i, delivery := range [][]cdr.Record{
		calls[:9000], calls[6000:], calls[:2000],
		slices.Concat(long, r.outgoing(3, alone, 0), r.outgoing(2, alone, 59*time.Minute),
			with(r.outgoing(1, alone.Add(-time.Hour), time.Minute), func(c *cdr.Record) { c.Ingress = "10" })),
		lasting(12*time.Hour - time.Millisecond), lasting(12 * time.Hour),
	} {
		r.send(delivery...)
		sent = append(sent, delivery...)
		hours := r.hours()
		for _, g := range r.Folder.Current().TrunkGroups {
			got, want := hours[g], modelHours(sent, g.ID)
			for k := range min(len(got), len(want)) {
				if got[k].Start = got[k].Start.UTC(); got[k] != want[k] {
					t.Fatalf("delivery %d, group %s:\n got %+v\nwant %+v", i, g, got[k], want[k])
				}
			}
			if len(got) != len(want) || len(want) == 0 {
				t.Fatalf("delivery %d, group %s: %d hours, want %d", i, g, len(got), len(want))
			}
		}
	}
}

func TestMeasuredBlockingAgreesWithErlangB(t *testing.T) {
	r := newPipeline(t, map[string]string{"trunk_groups.csv": tandem + ",15,alder,,15,,,\n" + tandem + ",66,alder,,66,,,\n"})
	from, to := march.Bounds(r.Folder.Current().Company.Zone)
	// Overflows come in bursts, so a run of this length is within about a tenth of Erlang B.
	for _, c := range []struct {
		group           string
		erlangs, blocks float64
		to              time.Time
	}{{"15", 8.108, 0.01, to}, {"66", 55, blocking.ErlangB(66, 55), from.AddDate(0, 0, 7)}} {
		g := r.group(c.group)
		r.send(r.simulate(simulate.Plan{From: from, To: c.to, Seed: 1, Offer: simulate.Offer{Group: g, Erlangs: c.erlangs}})...)
		var all blocking.Hour
		for _, h := range r.hours()[g] {
			all.Attempts, all.Overflows, all.CarriedMS = all.Attempts+h.Attempts, all.Overflows+h.Overflows, all.CarriedMS+h.CarriedMS
			all.Peak = max(all.Peak, h.Peak)
		}
		offered := all.Offered() / c.to.Sub(from).Hours()
		t.Logf("%d trunks: %d attempts, %.3f erlangs offered, %.3f%% blocked; Erlang B gives %.3f%%", g.Trunks, all.Attempts, offered, 100*all.Blocking(), 100*c.blocks)
		if math.Abs(all.Blocking()/c.blocks-1) > 0.15 || math.Abs(offered/c.erlangs-1) > 0.02 || all.Peak != g.Trunks {
			t.Errorf("that is too far from it, or the peak of %d is not the group's size", all.Peak)
		}
	}
}

func TestAMonthWithinCapacityRaisesNoNotice(t *testing.T) {
	r := newPipeline(t, nil)
	folder := r.Folder.Current()
	from, to := march.Bounds(folder.Company.Zone)
	r.send(r.simulate(simulate.Plan{From: from, To: to, Seed: 1})...)
	r.hours()
	statuses, err := r.Store.BlockingStatus(t.Context(), folder, march.Last)
	r.must(err)
	for _, s := range statuses {
		if s.State != blocking.None || len(s.Warnings) > 0 {
			t.Errorf("%s is %s, with the warnings %q", s.Group, s.State, s.Warnings)
		}
	}
	if s := statuses[0]; s.Busy.CarriedMS < s.Limit.CapacityMS/2 {
		t.Errorf("the busiest hour of %s had only %s minutes, which proves little", s.Group, s.Busy.Minutes())
	}
}

func TestTheQuickCountOfOverflowsPassesOverResends(t *testing.T) {
	r := newPipeline(t, nil)
	start := time.Date(2024, 3, 5, 14, 0, 0, 0, time.UTC)
	last := start.Add(time.Second)
	calls := slices.Concat(r.outgoing(5, start, time.Minute), r.outgoing(1, start, 0), r.outgoing(1, last, 0))
	r.send(calls...)
	r.send(calls...)
	got, err := r.Store.RecentOverflows(t.Context(), start, start.Add(time.Hour))
	r.must(err)
	if len(got) != 1 || got[0].Egress != "10" || got[0].Overflows != 2 || !got[0].LastOverflow.Equal(last) {
		t.Errorf("%+v, want 2 overflows of group 10, the last at %s", got, last)
	}
}
