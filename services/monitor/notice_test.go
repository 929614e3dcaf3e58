package monitor_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/notice"
	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/tariff"
)

func (r *pipeline) statusOn(day int) *blocking.Status {
	r.t.Helper()
	r.Folder.Reload(r.Log)
	r.hours()
	statuses, err := r.Store.BlockingStatus(r.t.Context(), r.Folder.Current(), calendar.On(2024, 3, day))
	r.must(err)
	return &statuses[0]
}

func (r *pipeline) giveNotice(day int) (letter string, recorded bool, err error) {
	var out strings.Builder
	status := r.statusOn(day)
	recorded, err = notice.Give(r.Folder.Current(), status, notice.Order{Dir: r.Folder.Dir, Day: calendar.On(2024, 3, day)}, &out)
	return out.String(), recorded, err
}

// noticed returns a pipeline whose group 10 was overloaded on March 4 and given notice on the 5th. It
// overflows again in the last second of day 15, the first of day 16, and on the 25th.
func noticed(t *testing.T) *pipeline {
	r := newPipeline(t, nil)
	at := func(day, hour int) time.Time {
		return time.Date(2024, 3, day, hour, 0, 0, 0, r.Folder.Current().Company.Zone)
	}
	calls := slices.Concat(
		r.outgoing(24, at(4, 10), time.Hour), r.outgoing(6, at(4, 10), 0),
		r.outgoing(7, at(21, 0).Add(-time.Second), 0), r.outgoing(30, at(21, 0), 0), r.outgoing(500, at(25, 9), 0))
	// The state tariff prices only intrastate overflows.
	r.send(with(calls, func(c *cdr.Record) { c.Called = "3047230001" })...)
	if _, recorded, err := r.giveNotice(3); recorded || err == nil {
		t.Fatal("a notice was given before there was any evidence")
	}
	if s := r.statusOn(5); s.State != blocking.Due {
		t.Fatalf("after an overload the group is %s", s.State)
	}
	letter, recorded, err := r.giveNotice(5)
	if !recorded || !strings.Contains(letter, "2024-03-04 10:00 EST") {
		t.Fatalf("recorded %v, error %v, letter:\n%s", recorded, err, letter)
	}
	if again, recorded, _ := r.giveNotice(5); recorded || again != letter {
		t.Fatal("asking again must give the same letter, and no second notice")
	}
	if _, recorded, err := r.giveNotice(6); recorded || err == nil {
		t.Fatal("a second notice was given while the first was open")
	}
	return r
}

// blockingLines returns the quantity and amount of each blocking line on March's invoices.
func (r *pipeline) blockingLines() (lines []string) {
	d, err := billing.Open(r.Env, io.Discard).Draft(r.t.Context(), march)
	r.must(err)
	for _, invoice := range d.Invoices {
		for _, line := range invoice.Statement.Lines {
			if line.Element == tariff.BlockedCall {
				lines = append(lines, line.Quantity.String()+" for $"+line.Amount.StringFixed(2))
			}
		}
	}
	return lines
}

func TestFromOverloadThroughNoticeToTheInvoice(t *testing.T) {
	r := noticed(t)
	for day, want := range map[int]struct {
		state   blocking.State
		charged int64
	}{5: {blocking.Sent, 0}, 20: {blocking.Waiting, 0}, 21: {blocking.Chargeable, 30}, 31: {blocking.Chargeable, 530}} {
		if s := r.statusOn(day); s.State != want.state || s.Charged != want.charged || len(s.Warnings) > 0 {
			t.Errorf("March %d: %s, %d overflows charged, warnings %q", day, s.State, s.Charged, s.Warnings)
		}
	}
	if lines := r.blockingLines(); !slices.Equal(lines, []string{"530 for $5.30"}) {
		t.Errorf("the invoice has %q", lines)
	}
	var list strings.Builder
	r.must(notice.WriteCSV(&list, []blocking.Status{*r.statusOn(31)}, r.Folder.Current().Company.Zone))
	// 24 erlangs carried with a fifth blocked is 30 offered, which needs 42 trunks at 1%.
	if want := tandem + ",10,alder,chargeable,2024-03-05,,2024-03-21,,1,24,42,900,2024-03-04 10:00,1440,24.0,20.0,24,530,5.30,\n"; !strings.HasSuffix(list.String(), want) {
		t.Errorf("the status is\n%swant\n%s", &list, want)
	}
}

func TestAnOrderStopsTheCharge(t *testing.T) {
	r := noticed(t)
	path := filepath.Join(r.Folder.Dir, carrier.NoticesFile)
	file, err := os.ReadFile(path)
	r.must(err)
	for ordered, want := range map[string][]string{"2024-03-20": nil, "2024-03-25": {"30 for $0.30"}} {
		r.must(os.WriteFile(path, []byte(strings.TrimSpace(string(file))+ordered+"\n"), 0o600))
		if s, lines := r.statusOn(31), r.blockingLines(); s.State != blocking.Cleared || !slices.Equal(lines, want) {
			t.Errorf("ordered on %s: the group is %s, and the invoice has %q", ordered, s.State, lines)
		}
	}
}
