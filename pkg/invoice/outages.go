package invoice

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

// An interruption is one outage, or several that count as one.
type interruption struct {
	carrier.Outage
	length time.Duration
	count  int64
}

func (i *interruption) lastDay() calendar.Date { return calendar.Of(i.To.Add(-1)) }

// addOutages credits the interruptions that ended in the period.
func (d *drafter) addOutages() {
	rule := d.tariff.Terms.Outages
	// The least credit is tested on all that had a common cause.
	var causes []string
	credits := map[string][]Line{}
	for _, f := range d.account.Facilities {
		ended := slices.DeleteFunc(merge(d.creditable(f), rule), func(i interruption) bool { return !d.Period.Contains(i.lastDay()) })
		left := d.mostCredit(ended)
		for _, i := range ended {
			cause := i.Ticket
			if cause == "" {
				cause = fmt.Sprint("\n", i.Line) // no ticket can hold a line end
			}
			if _, seen := credits[cause]; !seen {
				causes = append(causes, cause)
			}
			credits[cause] = append(credits[cause], d.outageCredit(f, i, left)...)
		}
	}
	for _, cause := range causes {
		if lines := credits[cause]; lines != nil && total(lines).Neg().GreaterThanOrEqual(rule.LeastCredit) {
			d.add(lines...)
		}
	}
}

// creditable returns a facility's outages, less those asked for too late.
func (d *drafter) creditable(f *carrier.Facility) []carrier.Outage {
	rule := d.tariff.Terms.Outages
	return slices.DeleteFunc(slices.Clone(f.Outages), func(o carrier.Outage) bool {
		ended := calendar.Of(o.To.Add(-1))
		late := rule != nil && rule.RequestDays > 0 && o.Requested > ended+calendar.Date(rule.RequestDays)
		if late && d.Period.Contains(ended) {
			d.warn(fault.Fault{File: "outages.csv", Line: o.Line, Field: "requested",
				Problem: fmt.Sprintf("is over %d days after the outage, so it earns no credit", rule.RequestDays), Fix: "empty it to give the credit anyway"})
		}
		return late
	})
}

// merge joins outages that overlap, so that no time counts twice, and then those that the tariff
// counts as one.
func merge(outages []carrier.Outage, rule *tariff.Outages) (merged []interruption) {
	slices.SortStableFunc(outages, func(a, b carrier.Outage) int { return a.From.Compare(b.From) })
	var apart []carrier.Outage
	for _, o := range outages {
		last := len(apart) - 1
		switch {
		case last < 0 || o.From.After(apart[last].To):
			apart = append(apart, o)
		case !o.To.After(apart[last].To):
		case o.Surrendered == apart[last].Surrendered:
			apart[last].To = o.To
		default:
			o.From = apart[last].To
			apart = append(apart, o)
		}
	}
	open := -1
	for _, o := range apart {
		length := o.To.Sub(o.From)
		mergeable := rule != nil && length >= rule.MergeLeast && !o.Surrendered
		if mergeable && open >= 0 && o.From.Sub(merged[open].From) < rule.MergeWithin {
			merged[open].To = o.To
			merged[open].length += length
			merged[open].count++
			continue
		}
		if merged = append(merged, interruption{o, length, 1}); mergeable {
			open = len(merged) - 1
		}
	}
	return merged
}

// mostCredit returns the limit in days: a month's for each period that the interruptions reach into.
func (d *drafter) mostCredit(ended []interruption) *big.Rat {
	rule, months := d.tariff.Terms.Outages, 1
	if rule == nil || len(ended) == 0 {
		return nil
	}
	for d.Period.Add(1-months).First > calendar.Of(ended[0].From) {
		months++
	}
	return big.NewRat(rule.MostDays*int64(months), 1)
}

// outageCredit prices an interruption, and takes its days from those left.
func (d *drafter) outageCredit(f *carrier.Facility, i interruption, left *big.Rat) []Line {
	rule, what := d.tariff.Terms.Outages, "out of service"
	if i.Surrendered {
		what = "surrendered"
	}
	what += " for " + length(i.length)
	if i.count > 1 {
		what += fmt.Sprintf(" in %d outages", i.count)
	}
	line := facilityLine(Credit, f, what)
	line.From, line.Through, line.Quantity = calendar.Of(i.From), i.lastDay(), f.Quantity.Neg()
	if rule == nil {
		d.addPriced(line, nil, fmt.Errorf("%s has no rule for outages; add one under terms, or give the credit in charges.csv", d.tariff.ID))
		return nil
	}
	bands := rule.Bands
	if i.Surrendered && rule.SurrenderBands != nil {
		bands = rule.SurrenderBands
	} else if slices.Contains(rule.OtherItems, f.Item) {
		bands = rule.OtherBands
	}
	days := bands.Days(i.length)
	const clock = "2006-01-02 15:04 MST"
	line.working = append(line.working, fmt.Sprintf("It was %s between %s and %s, which earns %s of a day (%s).",
		what, i.From.Format(clock), i.To.Format(clock), days.RatString(), cite(d.tariff.ID, rule.Section)))
	if days.Cmp(left) > 0 {
		days.Set(left)
		line.working = append(line.working, fmt.Sprintf("The limit of %d days a month leaves %s.", rule.MostDays, days.RatString()))
	}
	if left.Sub(left, days); days.Sign() == 0 {
		return nil
	}
	lines, err := d.asBilled(f).monthly(f, line, line.From, days)
	d.addPriced(line, nil, err)
	for n := range lines {
		lines[n].Tariff, lines[n].Section = d.tariff.ID, rule.Section
	}
	return lines
}

func length(d time.Duration) string {
	var parts []string
	if d >= time.Hour {
		parts = append(parts, fmt.Sprintf("%d h", d/time.Hour))
	}
	if minutes := d % time.Hour / time.Minute; minutes > 0 {
		parts = append(parts, fmt.Sprintf("%d min", minutes))
	}
	if rest := d % time.Minute; rest > 0 {
		parts = append(parts, decimal.New(int64(rest), -9).String()+" s")
	}
	return strings.Join(parts, " ")
}
