package monitor

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
)

const (
	day = 24 * time.Hour
	// forgetAfter is when a silent switch is taken to have been retired.
	forgetAfter = 8 * day
)

func (s *Service) checkSilence(ctx context.Context, folder *carrier.Folder, now time.Time, r *report) error {
	activity, err := s.store.SwitchActivity(ctx, now.Add(-forgetAfter-2*day), now.Add(clockSkew))
	if err != nil {
		return err
	}
	for _, p := range activity {
		if folder.Office(p.Switch).On(dayOf(folder, now)) == nil || now.Sub(p.LastRelease) > forgetAfter {
			continue
		}
		r.set(switchLastRecord, float64(p.LastRelease.Unix()), p.Switch)
		after := cmp.Or(folder.Alerts.SilentAfterFor[p.Switch], folder.Alerts.SilentAfter)
		missed := expectedCalls(p, now)
		if now.Sub(p.LastRelease) < after || missed < float64(folder.Alerts.MinCalls) {
			continue
		}
		// A switch whose last record came long after its call was never a live feed: someone loaded a file.
		live, err := s.store.ReceivedFrom(ctx, p.Switch, p.LastRelease.Add(-clockSkew), p.LastRelease.Add(after))
		if err != nil {
			return err
		}
		if live {
			r.find(finding{
				alert: switchSilent, labels: labels{"switch": p.Switch},
				summary: fmt.Sprintf("Switch %s has sent no record since %s. About %.0f calls would be usual in that time.",
					p.Switch, p.LastRelease.In(folder.Company.Zone).Format("15:04 MST on January 2"), missed),
			})
		}
	}
	return nil
}

// expectedCalls returns how many calls a switch would have had since its last, so that a small one's
// quiet night is not a silence. It goes by the day before, or by the last hour if the switch is newer.
func expectedCalls(p store.Activity, now time.Time) float64 {
	last := p.LastRelease
	between := func(from, to time.Time) (calls float64) {
		for _, h := range p.Hours {
			// The last hour's calls all came before the silence.
			length := max(min(last.Sub(h.Start), time.Hour), time.Second)
			if overlap := min(to.Sub(h.Start), length) - max(from.Sub(h.Start), 0); overlap > 0 {
				calls += float64(h.Calls) * overlap.Seconds() / length.Seconds()
			}
		}
		return calls
	}
	silence := now.Sub(last)
	if p.Hours[0].Start.After(last.Add(-day)) {
		return between(last.Add(-time.Hour), last) * silence.Hours()
	}
	days := float64(silence / day)
	return days*between(last.Add(-day), last) + between(last.Add(-day), last.Add(silence%day-day))
}
