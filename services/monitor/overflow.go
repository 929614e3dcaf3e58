package monitor

import (
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

const (
	// clockSkew is how far a switch's clock may run ahead of ours.
	clockSkew = 5 * time.Minute
	// fewestHeld keeps a stray call or two from being a rise.
	fewestHeld = 10
	// unknownSwitch stands for every switch that the folder lacks, as their names could be anything.
	unknownSwitch = "unknown"
)

// checkOverflow reads the last hour straight from the calls, and so waits for no other figures.
func (s *Service) checkOverflow(ctx context.Context, folder *carrier.Folder, now time.Time, r *report) error {
	recent, err := s.lastHour.count(ctx, s.store, now)
	if err == nil {
		judgeOverflows(folder, dayOf(folder, now), recent, r)
		judgeHeld(folder, dayOf(folder, now), recent, r)
	}
	return err
}

func judgeOverflows(folder *carrier.Folder, today calendar.Date, recent []store.RecentCalls, r *report) {
	byGroup := map[*carrier.TrunkGroup]store.RecentCalls{}
	for _, c := range recent {
		byGroup[folder.Office(c.Switch).TrunkGroup(c.Egress).On(today)] = c
	}
	for _, g := range folder.TrunkGroupsOn(today) {
		c := byGroup[g]
		r.setGroup(trunkAttempts, float64(c.Calls), g)
		r.setGroup(trunkOverflows, float64(c.Overflows), g)
		r.setGroup(trunkBlocking, share(c.Overflows, c.Calls), g)
		if c.Overflows > 0 {
			r.find(finding{
				alert: trunkOverflow, labels: groupLabels(g), latest: c.LastOverflow, quiet: folder.Alerts.OverflowQuiet,
				summary: fmt.Sprintf("Trunk group %s is full: %d of %d attempts overflowed in the last hour.", describe(g), c.Overflows, c.Calls),
			})
		}
	}
}

func judgeHeld(folder *carrier.Folder, today calendar.Date, recent []store.RecentCalls, r *report) {
	calls, held := map[string]int64{}, map[string]int64{}
	for _, g := range folder.TrunkGroupsOn(today) {
		calls[g.Switch.CLLI] = 0
	}
	for _, c := range recent {
		if folder.Office(c.Switch) == nil {
			c.Switch = unknownSwitch
		}
		calls[c.Switch] += c.Calls
		held[c.Switch] += c.Held
	}
	for name, all := range calls {
		r.set(switchCalls, float64(all), name)
		r.set(switchHeld, float64(held[name]), name)
		if held[name] >= fewestHeld && over(held[name], all, folder.Alerts.HeldPercent) {
			r.find(finding{
				alert: heldCallsRising, labels: labels{"switch": name},
				summary: fmt.Sprintf("%d of the last hour's %d calls at switch %s are held, and cannot be billed.", held[name], all, name),
			})
		}
	}
}

func describe(g *carrier.TrunkGroup) string {
	if g.Customer != nil {
		return g.String() + " to " + g.Customer.Name
	}
	return g.String() + " to " + g.FarEnd.CLLI
}

func share(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }

// over reports whether a part is more than a percentage of the whole.
func over(part, whole int64, percent decimal.Decimal) bool {
	return decimal.NewFromInt(part).Shift(2).GreaterThan(percent.Mul(decimal.NewFromInt(whole)))
}
