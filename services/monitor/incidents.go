package monitor

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
)

// The alerts. deploy/prometheus/rules.yml has a rule of the same name for each.
const (
	trunkOverflow        = "TollgateTrunkOverflow"
	excessiveBlocking    = "TollgateExcessiveBlocking"
	switchSilent         = "TollgateSwitchSilent"
	heldCallsRising      = "TollgateHeldCallsRising"
	noticeDue            = "TollgateBlockingNoticeDue"
	noticeUnsupported    = "TollgateBlockingNoticeUnsupported"
	callingNumberMissing = "TollgateCallingNumberMissing"
	piuMismatch          = "TollgatePIUMismatch"
	accessStimulation    = "TollgateAccessStimulation"
)

// Only what is happening now is above info, so loading old files wakes nobody.
var severities = map[string]string{
	excessiveBlocking: "critical", switchSilent: "critical",
	trunkOverflow: "warning", heldCallsRising: "warning",
	noticeDue: "info", noticeUnsupported: "info", callingNumberMissing: "info", piuMismatch: "info", accessStimulation: "info",
}

// labels say what an alert is about.
type labels = map[string]string

func groupLabels(g *carrier.TrunkGroup) labels {
	return labels{"switch": g.Switch.CLLI, "trunk_group": g.ID}
}

// A finding is something that a check sees to be wrong.
type finding struct {
	alert   string
	labels  labels
	summary string
	// A finding that is a run of happenings, rather than a state, has the time of the latest. Its
	// incident ends once no later one has come for quiet. The wait runs from when the monitor saw it,
	// as a switch may send its records late.
	latest time.Time
	quiet  time.Duration
}

func subjectOf(alert string, about labels) string {
	subject := alert
	for _, name := range slices.Sorted(maps.Keys(about)) {
		subject += fmt.Sprintf(" %s=%q", name, about[name])
	}
	return subject
}

// rewordAfter keeps a summary fresh without a write at every check.
const rewordAfter = time.Minute

// reconcile compares findings with the latest incident of each subject. It returns the incidents to
// store, and those now open.
//
// An incident's id follows from its subject and how many came before it. So copies of the monitor that
// see the same thing open the same incident, and a restart finds it again.
func reconcile(latest []store.Incident, findings []finding, salt string, now time.Time) (changed, open []store.Incident) {
	known := map[string]store.Incident{}
	for _, in := range latest {
		known[in.Subject] = in
	}
	for _, f := range findings {
		subject := subjectOf(f.alert, f.labels)
		in := known[subject]
		isOpen, run, fresh := in.Sequence > 0 && in.ResolvedAt.IsZero(), !f.latest.IsZero(), f.latest.After(in.Latest)
		switch {
		case run && !fresh && (!isOpen || now.Sub(in.UpdatedAt) >= f.quiet):
			continue
		case !isOpen:
			sum := sha256.Sum256(fmt.Appendf(nil, "%s\n%s\n%d", salt, subject, in.Sequence+1))
			in = store.Incident{
				ID: hex.EncodeToString(sum[:8]), Subject: subject, Sequence: in.Sequence + 1,
				Alert: f.alert, Severity: severities[f.alert], Labels: f.labels, StartedAt: now,
			}
			fallthrough
		case run && fresh, !run && f.summary != in.Summary && now.Sub(in.UpdatedAt) >= rewordAfter:
			in.Summary, in.Latest, in.UpdatedAt = f.summary, f.latest, now
			changed = append(changed, in)
		}
		open = append(open, in)
		delete(known, subject)
	}
	for _, in := range latest {
		if _, unseen := known[in.Subject]; unseen && in.ResolvedAt.IsZero() {
			in.ResolvedAt, in.UpdatedAt = now, now
			changed = append(changed, in)
		}
	}
	return changed, open
}
