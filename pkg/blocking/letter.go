package blocking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// mostHours keeps a letter to two pages.
const mostHours = 48

// Needed returns the hour of evidence with the most load offered, and the trunks and busy hour minutes
// that would have carried it at the threshold. They are zero if there is no evidence.
func (s *Status) Needed() (worst Hour, trunks, bhmc int64) {
	if len(s.Evidence) == 0 {
		return Hour{}, 0, 0
	}
	worst = slices.MaxFunc(s.Evidence, byOffered)
	return worst, trunksFor(worst.Offered(), s.Limit.Share()), int64(math.Ceil(worst.Offered() * 60))
}

func byOffered(a, b Hour) int { return cmp.Compare(a.Offered(), b.Offered()) }

// Letter returns the notice to send on a day, as plain text, or why the group can have none.
func Letter(folder *carrier.Folder, s *Status, day calendar.Date) (string, error) {
	g := s.Group
	switch {
	case g.On(day) == nil:
		return "", fmt.Errorf("%s is not in force on %s; see its start and end in trunk_groups.csv", g, day)
	case !carriesFeatureGroupD(g):
		return "", fmt.Errorf("%s is not a long-distance carrier's group, and a notice is for those alone", g)
	case s.tariff == nil:
		return "", errors.New("the company has no tariff in " + g.Switch.State + "; name one in tollgate.yaml")
	case !s.tariff.Rules.BlockingNeedsNotice:
		return "", fmt.Errorf("%s charges for every overflow, and needs no notice", s.tariff.ID)
	}
	var out strings.Builder
	paragraph := func(format string, args ...any) { out.WriteString("\n" + wrap(fmt.Sprintf(format, args...)) + "\n") }
	fmt.Fprintf(&out, "NOTICE OF EXCESSIVE TRUNK GROUP BLOCKING\n\nDate:   %s\nFrom:   %s\nTo:     %s\nGroup:  %s at %s\nTariff: %s\n",
		long(day), folder.Company.Name, g.Customer.Name, g.ID, g.Switch.CLLI, cmp.Or(s.tariff.Name, s.tariff.ID))

	if worst, trunks, bhmc := s.Needed(); len(s.Evidence) == 0 {
		paragraph("We ask you to order more capacity on this trunk group, because of blocking.")
	} else {
		paragraph("In each hour below, more than %s%% of the calls offered to this trunk group found every trunk busy, and the minutes carried exceeded %s.",
			s.Limit.Percent, s.bought())
		s.tabulate(&out, folder.Company.Zone)
		if left := len(s.Evidence) - mostHours; left > 0 {
			paragraph("These are the busiest %d of %d such hours.", mostHours, len(s.Evidence))
		}
		paragraph("In the hour from %s the group was offered about %.1f erlangs, counting blocked calls at the length of the others. "+
			"By Erlang B, that load needs %d trunks for blocking of at most %s%%, and is %d busy hour minutes of capacity. Please order accordingly.",
			worst.Start.In(folder.Company.Zone).Format("15:04 MST on January 2"), worst.Offered(), trunks, s.Limit.Percent, bhmc)
	}
	days := s.tariff.Rules.BlockingNoticeDays
	from := day + calendar.Date(days) + 1
	paragraph("If we have not received your order within %d days, by %s, we will bill %s for each overflow from %s until the order arrives. "+
		"Interstate calls bear the charge of our interstate tariff instead, if it has one.",
		days, long(from-1), price(s.tariff, from), long(from))
	for _, state := range statesOf(folder, g, day) {
		if t := folder.StateTariffs[state].On(day); t.ID != s.tariff.ID && t.Rules.BlockingNeedsNotice {
			from := day + calendar.Date(t.Rules.BlockingNoticeDays) + 1
			paragraph("This is also notice under the tariff for %s (%s). For that state's calls we will bill %s from %s.",
				state, cmp.Or(t.Name, t.ID), price(t, from), long(from))
		}
	}
	return out.String(), nil
}

func (s *Status) bought() string {
	g := s.Group
	switch {
	case g.BHMC == 0:
		return fmt.Sprintf("the %s that your %d trunks carry at that blocking", s.Limit.Minutes(), g.Trunks)
	case g.Trunks == 0:
		return fmt.Sprintf("the %d busy hour minutes of capacity that you ordered", g.BHMC)
	}
	return fmt.Sprintf("the %d busy hour minutes of capacity that you ordered, on %d trunks", g.BHMC, g.Trunks)
}

func (s *Status) tabulate(out *strings.Builder, zone *time.Location) {
	hours := slices.SortedStableFunc(slices.Values(s.Evidence), byOffered)
	hours = hours[max(len(hours)-mostHours, 0):]
	slices.SortFunc(hours, func(a, b Hour) int { return a.Start.Compare(b.Start) })
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "\nHour from\tAttempts\tOverflows\tBlocking\tMinutes\tPeak trunks\t\n")
	for _, h := range hours {
		fmt.Fprintf(table, "%s\t%d\t%d\t%.1f%%\t%s\t%d\t\n",
			h.Start.In(zone).Format("2006-01-02 15:04 MST"), h.Attempts, h.Overflows, 100*h.Blocking(), h.Minutes().StringFixed(1), h.Peak)
	}
	_ = table.Flush() // a strings.Builder does not fail
}

func price(t *tariff.Tariff, day calendar.Date) string {
	rate, err := t.Rate(tariff.BlockedCall, tariff.Case{Direction: tariff.Originating, Service: tariff.Access}, day)
	if err != nil || rate == nil || rate.Mirrors {
		return "the tariff's network blocking charge"
	}
	if rate.Section == "" {
		return fmt.Sprintf("the network blocking charge of $%s", rate.Amount)
	}
	return fmt.Sprintf("the network blocking charge of $%s (section %s)", rate.Amount, rate.Section)
}

func long(day calendar.Date) string { return day.Time().Format("January 2, 2006") }

func wrap(text string) string {
	const width = 78
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		if last := &lines[len(lines)-1]; len(*last)+len(word) < width {
			*last = strings.TrimPrefix(*last+" "+word, " ")
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
