package monitor

import (
	"strings"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
)

func gauge(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("tollgate_"+name, help, labels, nil)
}

func groupGauge(name, help string, more ...string) *prometheus.Desc {
	return gauge(name, help, append([]string{"switch", "trunk_group"}, more...)...)
}

var subjectLabels = []string{"switch", "trunk_group", "customer", "state", "factor", "end_office", "test"}

var (
	alertFiring = gauge("alert_firing", "1 for each open incident.", append([]string{"alert", "incident"}, subjectLabels...)...)

	trunkAttempts  = groupGauge("trunk_attempts", "Calls that tried to leave by the group in the last hour.")
	trunkOverflows = groupGauge("trunk_overflows", "Calls that found the group full in the last hour.")
	trunkBlocking  = groupGauge("trunk_blocking_ratio", "Overflows over attempts in the last hour.")
	trunkThreshold = groupGauge("trunk_blocking_threshold_ratio", "The blocking above which an hour can be excessive.")
	trunkErlangs   = groupGauge("trunk_erlangs", "Load carried in the last whole clock hour.")
	trunkPeak      = groupGauge("trunk_peak_trunks", "Most trunks in use at once in the last whole clock hour.")
	trunkTrunks    = groupGauge("trunk_trunks", "Trunks in the group.")
	trunkCapacity  = groupGauge("trunk_capacity_erlangs", "The load above which an hour can be excessive.")
	noticeState    = groupGauge("blocking_notice_state", "1 for the state that the group's blocking notice is in.", "state")
	noticeLeft     = groupGauge("blocking_notice_left_seconds", "Time left, in whole days, for the customer to order more capacity.")

	switchCalls      = gauge("switch_calls", "Calls seized in the last hour.", "switch")
	switchHeld       = gauge("switch_held_calls", "Calls seized in the last hour that are held.", "switch")
	switchLastRecord = gauge("switch_last_record_timestamp_seconds", "When the switch's latest call ended, if within eight days.", "switch")

	customerNumberless = gauge("customer_numberless_ratio", "Share of the customer's terminating calls in the last day with no calling number.", "customer")
	reportedPIU        = gauge("customer_reported_piu_ratio", "The interstate share that the customer reported.", "customer", "state", "factor")
	measuredPIU        = gauge("customer_measured_piu_ratio", "The interstate share of its time of known jurisdiction in the last 30 days.", "customer", "state", "factor")
	terminatingRatio   = gauge("end_office_terminating_ratio", "Interstate terminating over originating minutes this month.", "end_office")
)

// A report is what one pass of a check found and measured.
type report struct {
	findings []finding
	gauges   []prometheus.Metric
}

func (r *report) find(f finding) { r.findings = append(r.findings, f) }

func (r *report) set(desc *prometheus.Desc, value float64, labels ...string) {
	for i, label := range labels {
		labels[i] = strings.ToValidUTF8(label, "?")
	}
	r.gauges = append(r.gauges, prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...))
}

func (r *report) setGroup(desc *prometheus.Desc, value float64, g *carrier.TrunkGroup, more ...string) {
	r.set(desc, value, append([]string{g.Switch.CLLI, g.ID}, more...)...)
}

func (r *report) setFiring(in store.Incident) {
	values := []string{in.Alert, in.ID}
	for _, name := range subjectLabels {
		values = append(values, in.Labels[name])
	}
	r.set(alertFiring, 1, values...)
}

// A board holds each check's latest gauges. They are replaced together, so that a scrape never sees
// an incident without its figure, and a group that leaves the folder leaves the metrics.
type board struct {
	mu      sync.Mutex
	byCheck map[string][]prometheus.Metric
}

func (b *board) post(check string, r *report) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.byCheck[check] = r.gauges
}

// Describe says nothing, since the gauges come and go.
func (*board) Describe(chan<- *prometheus.Desc) {}

func (b *board) Collect(out chan<- prometheus.Metric) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, gauges := range b.byCheck {
		for _, g := range gauges {
			out <- g
		}
	}
}
