package carrier

import (
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
)

// Alerts are the limits that the monitor watches. None of them changes a bill.
type Alerts struct {
	// Blocking is the threshold of each group that has none of its own.
	Blocking Threshold
	// EvidenceDays is how long an excessive hour keeps a notice due.
	EvidenceDays int
	// OverflowQuiet is how long a group must go without an overflow for its warning to end.
	OverflowQuiet time.Duration
	// SilentAfter is how long a switch may send nothing; SilentAfterFor has the exceptions, by CLLI.
	SilentAfter    time.Duration
	SilentAfterFor map[string]time.Duration
	// MinCalls is the fewest calls from which a share, or a silence, is judged.
	MinCalls                       int64
	HeldPercent, NumberlessPercent decimal.Decimal
	// PIUPoints is how far a reported PIU may be from the measured one.
	PIUPoints decimal.Decimal
	// RateOfReturn and RevenueSharing choose the access stimulation tests that apply to the company.
	RateOfReturn, RevenueSharing bool
}

// A Threshold says when a trunk group's blocking in an hour is too much. The tariffs give no number.
type Threshold struct {
	Percent     decimal.Decimal
	MinAttempts int64
}

const (
	mostAttempts = 10_000_000
	// No number of trunks blocks nothing, and any number blocks less than everything.
	thresholdProblem, thresholdFix = "is not a usable threshold", "give a percentage from 0.001 to 99, such as 1"
)

func usableThreshold(percent decimal.Decimal) bool {
	return percent.GreaterThanOrEqual(decimal.New(1, -3)) && percent.LessThanOrEqual(decimal.NewFromInt(99))
}

func defaultAlerts() Alerts {
	return Alerts{
		Blocking:     Threshold{Percent: decimal.NewFromInt(1), MinAttempts: 20},
		EvidenceDays: 30, OverflowQuiet: 5 * time.Minute,
		SilentAfter: 30 * time.Minute, SilentAfterFor: map[string]time.Duration{},
		MinCalls: 50, HeldPercent: decimal.NewFromInt(1), NumberlessPercent: decimal.NewFromInt(10), PIUPoints: decimal.NewFromInt(10),
	}
}

func (l *loader) readAlerts(n yamlfile.Node) {
	a := &l.Alerts
	percent := func(key string, into *decimal.Decimal) {
		if given := n.Get(key).Percent(); given.Valid {
			*into = given.Decimal
		}
	}
	if percent("blocking_percent", &a.Blocking.Percent); !usableThreshold(a.Blocking.Percent) {
		n.Get("blocking_percent").Fault(thresholdProblem, thresholdFix)
	}
	percent("held_percent", &a.HeldPercent)
	percent("numberless_percent", &a.NumberlessPercent)
	percent("piu_points", &a.PIUPoints)
	a.Blocking.MinAttempts = int64(n.Get("min_attempts").Int(int(a.Blocking.MinAttempts), mostAttempts))
	a.MinCalls = int64(n.Get("min_calls").Int(int(a.MinCalls), mostAttempts))
	a.EvidenceDays = n.Get("evidence_days").Int(a.EvidenceDays, 366)
	a.RateOfReturn, a.RevenueSharing = n.Get("rate_of_return").Bool(false), n.Get("revenue_sharing").Bool(false)
	a.OverflowQuiet = readDuration(n.Get("overflow_quiet"), a.OverflowQuiet)
	a.SilentAfter = readDuration(n.Get("silent_after"), a.SilentAfter)
	for clli, after := range n.Get("silent_after_for").Entries() {
		if clli = strings.ToUpper(clli); l.Office(clli) == nil && !l.unread[officesFile] {
			after.Fault(fault.Quote(clli)+" is not in "+officesFile, "add it there, or mend the spelling")
		}
		a.SilentAfterFor[clli] = readDuration(after, a.SilentAfter)
	}
}

// readThreshold returns a trunk group's threshold: the company's, with any of the row's own over it.
func (l *loader) readThreshold(row *sheet.Row) Threshold {
	t := l.Alerts.Blocking
	if percent, ok := row.Percent("blocking_percent"); ok {
		if t.Percent = percent; !usableThreshold(percent) {
			row.Fault("blocking_percent", thresholdProblem, thresholdFix)
		}
	}
	if row.Text("min_attempts") != "" {
		t.MinAttempts = row.Int("min_attempts", mostAttempts)
	}
	return t
}

func readDuration(n yamlfile.Node, absent time.Duration) time.Duration {
	if !n.Present() {
		return absent
	}
	d, err := time.ParseDuration(strings.ReplaceAll(n.Text(), " ", ""))
	if err != nil || d < time.Second || d > 7*24*time.Hour {
		n.Fault(fault.Quote(n.Text())+" is not a length of time from 1s to 168h", "write it like 90s, 15m or 26h")
	}
	return d
}
