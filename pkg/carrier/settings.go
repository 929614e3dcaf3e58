package carrier

import (
	"maps"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

const settingsFile = "tollgate.yaml"

// Company is the carrier that sends the bills.
type Company struct {
	Name, OCN string
	// Zone is where the company's days and periods begin.
	Zone *time.Location
}

const zoneFix = "give a name such as America/New_York"

func loadZone(name string) (*time.Location, bool) {
	zone, err := time.LoadLocation(name)
	// "Local" would make a bill depend on the machine.
	return zone, err == nil && name != "Local"
}

func (l *loader) readSettings() {
	before := len(l.faults)
	if data, ok := l.readYAML(settingsFile); ok {
		yamlfile.Read(data, settingsFile, &l.faults, func(top yamlfile.Node) {
			l.readCompany(top.Need("company"))
			l.chooseTariffs(top.Need("tariffs"))
			l.readBilling(top.Get("billing"))
			l.readCalls(top.Get("calls"))
			l.readSources(top.Get("sources"))
			l.readAlerts(top.Get("alerts"))
		})
	}
	l.unread[settingsFile] = len(l.faults) > before
}

func (l *loader) readCompany(n yamlfile.Node) {
	l.Company.Name, l.Company.OCN = n.Need("name").Text(), n.Get("ocn").Text()
	name := n.Need("time_zone")
	var ok bool
	if l.Company.Zone, ok = loadZone(name.Text()); !ok {
		name.Fault(fault.Quote(name.Text())+" is not a time zone", zoneFix)
		l.Company.Zone = time.UTC
	}
}

// A call this long is more likely a hung trunk than a conversation.
const defaultHoldAfter = 12 * time.Hour

func (l *loader) readCalls(n yamlfile.Node) {
	l.HoldAfter = readDuration(n.Get("hold_after"), defaultHoldAfter)
}

func (l *loader) chooseTariffs(n yamlfile.Node) {
	for key, id := range n.Entries() {
		state, want := strings.ToUpper(key), tariff.Intrastate
		if strings.EqualFold(key, string(tariff.Interstate)) {
			want = tariff.Interstate
		} else if !numbering.IsState(state) {
			id.Fault("is not a US state", "give interstate, or a two-letter code such as WV")
		}
		switch t := l.Tariffs[strings.ToLower(id.Text())]; {
		case t == nil && l.unread["tariffs"]:
		case t == nil:
			id.Fault("there is no tariff "+fault.Quote(id.Text()),
				"add its file to tariffs/, or use one of "+strings.Join(slices.Sorted(maps.Keys(l.Tariffs)), ", "))
		case t.Jurisdiction != want && t.Jurisdiction != "":
			id.Fault(t.ID+" is an "+string(t.Jurisdiction)+" tariff", "name an "+string(want)+" one")
		case want == tariff.Interstate:
			l.Interstate = t
		default:
			l.StateTariffs[state] = t
		}
	}
	if l.Interstate == nil {
		l.Warnings.Add(fault.Fault{File: settingsFile, Line: n.Line(), Field: "tariffs",
			Problem: "names no interstate tariff, so interstate usage will be unpriced", Fix: "add the company's to tariffs/, and name it here"})
	}
}
