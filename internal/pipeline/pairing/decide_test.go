package pairing

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

const epoch cdr.Instant = 1709650800000

// half makes a new half from its seconds after the epoch. A time of -1 is not known.
func half(kind formats.Kind, id string, seized, answered, released cdr.Instant) store.Half {
	at := func(second cdr.Instant) cdr.Instant {
		if second < 0 {
			return 0
		}
		return epoch + 1000*second
	}
	r := cdr.Record{Switch: "S", CallID: id, SeizedAt: at(seized), AnsweredAt: at(answered), ReleasedAt: at(released)}
	return store.Half{Half: formats.Half{Key: "S id f t", Kind: kind, Record: r}, Stage: store.HalfNew}
}

func start(at cdr.Instant) store.Half { return half(formats.Start, "c", at, at, -1) }
func end(at cdr.Instant) store.Half   { return half(formats.End, "c", -1, -1, at) }

func replacing(h store.Half) store.Half {
	h.Replace, h.Load = true, 1
	return h
}

// show gives a half's stage and, if it is due to publish a call, that call's id and seconds.
func show(t *testing.T, h *store.Half) string {
	if h.Stage != store.HalfPaired {
		return h.Stage
	}
	r, err := wire.DecodeRecord(h.Call)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s %d-%d", r.CallID, (r.SeizedAt-epoch)/1000, (r.ReleasedAt-epoch)/1000)
}

func TestWhatBecomesOfHalves(t *testing.T) {
	type halves = []store.Half
	challenged := end(5)
	challenged.Text = "BYE|f|t|c|407|Proxy Authentication Required|1709650805"
	for _, c := range []struct {
		name string
		// Each step adds some halves and pairs them all. Its want shows those that changed, in order of time.
		steps []halves
		want  []string
	}{
		{"together", []halves{{end(90), start(0)}}, []string{"sent, c 0-90"}},
		{"the start first", []halves{{start(0)}, {}, {end(90)}}, []string{"alone", "", "sent, c 0-90"}},
		{"the end first", []halves{{end(90)}, {start(0)}}, []string{"alone", "sent, c 0-90"}},
		{"sent again", []halves{{start(0), end(90)}, {start(0), end(90)}}, []string{"sent, c 0-90", "sent, c 0-90"}},
		{"the first INVITE comes last", []halves{{start(30), end(90)}, {start(0)}}, []string{"sent, c 30-90", "sent"}},
		{"an earlier end comes last", []halves{{start(0), end(90)}, {end(80)}}, []string{"sent, c 0-90", "c 0-90"}},
		{"a second BYE, hours later", []halves{{start(0), end(90)}, {end(9000)}}, []string{"sent, c 0-90", "c 0-90"}},
		{"which was of the next call after all", []halves{{start(0), end(90), end(9000)}, {start(8000)}},
			[]string{"sent, c 0-90, c 0-90", "c 8000-9000"}},
		{"a refused BYE, then one that is accepted", []halves{{start(0), half(formats.FailedEnd, "c", -1, -1, 5)}, {end(600)}},
			[]string{"sent, c 0-5", "c 0-600"}},
		{"a challenged BYE that the first release stored", []halves{{start(0), challenged}, {end(600)}}, []string{"sent, c 0-5", "c 0-600"}},
		{"a leg that failed, long before the others end",
			[]halves{{half(formats.OutLeg, "c", 1, -1, 2)}, {half(formats.InLeg, "c", 0, 10, 900), half(formats.OutLeg, "c", 3, 10, 900)}},
			[]string{"c 1-2", "c 1-901, c 1-901"}},
		{"a correction that is shorter", []halves{{start(0), end(50000)}, {replacing(start(0)), replacing(end(300))}},
			[]string{"sent, c 0-50000", "sent, c 0-300"}},
		{"a correction of the end alone", []halves{{start(0), end(90)}, {replacing(end(300))}}, []string{"sent, c 0-90", "c 0-300"}},
		{"a correction of the start alone", []halves{{start(0), end(90)}, {replacing(start(30))}}, []string{"sent, c 0-90", "c 0-60"}},
		{"a corrected Stop, with the same end and another length",
			[]halves{{half(formats.End, "c", 0, 0, 50000)}, {replacing(half(formats.End, "c", 49700, 49700, 50000))}},
			[]string{"c 0-50000", "c 0-300"}},
		{"a Stop sent as a correction, of a later call with the same id",
			[]halves{{half(formats.End, "c", 0, 0, 90)}, {replacing(half(formats.End, "c", 5000, 5000, 5300))}},
			[]string{"c 0-90", "c 5000-5300"}},
		{"a corrected row, which has another id", []halves{{half(formats.Row, "a", 0, 0, 900)}, {replacing(half(formats.Row, "b", 0, 0, 60))}},
			[]string{"a 0-900", "a 0-60"}},
		{"the phone that answered comes last", []halves{{half(formats.Row, "a", 0, -1, 20)}, {half(formats.Row, "b", 0, 20, 60)}},
			[]string{"a 0-20", "a 0-60"}},
		{"the phone that answered comes first", []halves{{half(formats.Row, "b", 0, 20, 60)}, {half(formats.Row, "a", 0, -1, 20)}},
			[]string{"b 0-60", "b 0-60"}},
	} {
		var stored halves
		var got []string
		for _, step := range c.steps {
			stored = append(stored, step...)
			if err := recall(t.Context(), nil, stored); err != nil {
				t.Fatal(err)
			}
			var group []*store.Half
			for i := range stored {
				group = append(group, &stored[i])
			}
			var shown []string
			for _, h := range decide(group, nil) {
				shown = append(shown, show(t, h))
			}
			got = append(got, strings.Join(shown, ", "))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestACallIsTheSameAfterACrashBeforeItWasSent(t *testing.T) {
	reinvite, bye := start(30), end(90)
	saved := toWriteDown(decide([]*store.Half{&reinvite, &bye}, nil))
	if len(saved) != 1 {
		t.Fatalf("%d halves are saved, want only the start", len(saved))
	}
	stored := []store.Half{*saved[0], end(90), start(0)}
	if err := recall(t.Context(), nil, stored); err != nil {
		t.Fatal(err)
	}
	decide([]*store.Half{&stored[0], &stored[1], &stored[2]}, nil)
	if got := show(t, &stored[1]); got != "c 30-90" {
		t.Errorf("the end is now %q, want the call as it was first made", got)
	}
}

func TestALateRowOutranksTheCallThatItAddsTo(t *testing.T) {
	correction := replacing(half(formats.Row, "e", 0, -1, 5))
	correction.ReceivedAt = epoch.Time()
	var stored []store.Half
	var highest uint64
	for _, h := range []store.Half{
		half(formats.Row, "a", 0, -1, 60), half(formats.Row, "b", 0, 50, 60), half(formats.Row, "c", 0, 20, 60),
		half(formats.Row, "d", 0, -1, 61), correction,
	} {
		stored = append(stored, h)
		if err := recall(t.Context(), nil, stored); err != nil {
			t.Fatal(err)
		}
		var group []*store.Half
		for i := range stored {
			group = append(group, &stored[i])
		}
		due := decide(group, nil)[0]
		call, err := wire.DecodeRecord(due.Call)
		// This is how the store orders the copies of a call.
		got := max(rank(due, &call), uint64(call.ReleasedAt-call.SeizedAt))
		if err != nil || call.CallID != "a" || got <= highest {
			t.Errorf("row %s gives the call %s the rank %d, after %d: %v", h.Record.CallID, call.CallID, got, highest, err)
		}
		highest = got
	}
}
