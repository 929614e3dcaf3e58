package monitor

import (
	"context"
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/blocking"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// checkHours brings the trunk-group hours up to date, and judges the latest, and the notices.
func (s *Service) checkHours(ctx context.Context, folder *carrier.Folder, now time.Time, r *report) error {
	if err := s.store.RefreshTrunkHours(ctx); err != nil {
		return err
	}
	previous := now.Truncate(time.Hour).Add(-time.Hour)
	hours, err := s.store.TrunkHours(ctx, folder, previous, previous.Add(2*time.Hour))
	if err != nil {
		return err
	}
	today := dayOf(folder, now)
	statuses, err := s.store.BlockingStatus(ctx, folder, today)
	for _, status := range statuses {
		if !status.Group.Covers(today) {
			continue
		}
		judgeHours(folder, &status, hours[status.Group], previous, r)
		judgeNotice(folder, &status, now, r)
	}
	return err
}

// judgeHours looks at the previous clock hour as well as this one, since an hour's minutes are not all
// known until its last call ends.
func judgeHours(folder *carrier.Folder, s *blocking.Status, hours []blocking.Hour, previous time.Time, r *report) {
	g := s.Group
	var whole, excessive blocking.Hour
	for _, h := range hours {
		if h.Start.Equal(previous) {
			whole = h
		}
		if s.LimitAt(h).Excessive(h) {
			excessive = h
		}
	}
	r.setGroup(trunkErlangs, whole.Erlangs(), g)
	r.setGroup(trunkPeak, float64(whole.Peak), g)
	r.setGroup(trunkThreshold, s.Limit.Share(), g)
	if g.Trunks > 0 {
		r.setGroup(trunkTrunks, float64(g.Trunks), g)
	}
	if s.Limit.CapacityMS > 0 {
		r.setGroup(trunkCapacity, blocking.Hour{CarriedMS: s.Limit.CapacityMS}.Erlangs(), g)
	}
	if h := excessive; !h.Start.IsZero() {
		r.find(finding{
			alert: excessiveBlocking, labels: groupLabels(g),
			summary: fmt.Sprintf("Trunk group %s blocked %.1f%% of %d attempts in the hour from %s, and carried %s minutes against a capacity of %s.",
				describe(g), 100*h.Blocking(), h.Attempts, h.Start.In(folder.Company.Zone).Format("15:04 MST"), h.Minutes(), s.LimitAt(h).Minutes()),
		})
	}
}

func judgeNotice(folder *carrier.Folder, s *blocking.Status, now time.Time, r *report) {
	g := s.Group
	r.setGroup(noticeState, 1, g, string(s.State))
	r.setGroup(noticeLeft, float64(s.DaysLeft)*day.Seconds(), g)
	switch {
	case s.State == blocking.Due:
		last := s.Evidence[len(s.Evidence)-1].Start.In(folder.Company.Zone)
		if calendar.Of(last) < dayOf(folder, now)-calendar.Date(folder.Alerts.EvidenceDays) {
			return // old files were loaded
		}
		about := groupLabels(g)
		about["customer"] = g.Customer.ID
		r.find(finding{
			alert: noticeDue, labels: about,
			summary: fmt.Sprintf("A blocking notice is due for trunk group %s. Excessive hours: %d, the latest on %s.", describe(g), len(s.Evidence), calendar.Of(last)),
		})
	case s.Unsupported && s.State != blocking.Cleared:
		r.find(finding{
			alert: noticeUnsupported, labels: groupLabels(g),
			summary: fmt.Sprintf("No excessive hour supports the notice of %s for trunk group %s.", s.Notice.Notified, describe(g)),
		})
	}
}
