package ingest

import (
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

const maxLabel = 200

// labels are what a sender says about its records, in a query string or a message's headers.
type labels struct{ source, format, clli, zone string }

const labelNames = "source, format, switch or time_zone"

// set reports whether there is a label of that name.
func (l *labels) set(name, value string) bool {
	switch name {
	case "source":
		l.source = value
	case "format":
		l.format = strings.ToLower(value)
	case "switch":
		l.clli = strings.ToUpper(value)
	case "time_zone":
		l.zone = value
	default:
		return false
	}
	return true
}

// options returns how to read the records: by the labels, and otherwise by the carrier folder's sources.
// way starts the source's name. The name is sound even where there is a fault.
func (l labels) options(folder *carrier.Folder, way string) (formats.Options, *fault.Fault) {
	for name, value := range map[string]string{"source": l.source, "switch": l.clli} {
		if len(value) > maxLabel || !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl) {
			return formats.Options{Name: way}, &fault.Fault{Field: name, Problem: "is not a name", Fix: "use at most 200 bytes of plain text"}
		}
	}
	if l.source != "" {
		way += "/" + l.source
	}
	opts := folder.ReadOptions(way)
	switch opts.SetFormat(l.format); {
	case l.format != "" && !slices.Contains(formats.Names(), l.format):
		return opts, &fault.Fault{Field: "format", Problem: fault.Quote(l.format) + " is not known", Fix: "use one of " + strings.Join(formats.Names(), ", ")}
	case l.format == "mapping" && opts.Mapping == nil:
		return opts, &fault.Fault{Field: "format", Problem: "this source has no mapping", Fix: "add one under sources in tollgate.yaml"}
	}
	if l.clli != "" {
		opts.Switch = l.clli
	}
	if l.zone != "" {
		zone := loadZone(l.zone)
		if zone == nil {
			return opts, &fault.Fault{Field: "time_zone", Problem: fault.Quote(l.zone) + " is not a time zone", Fix: "use a name such as America/Chicago"}
		}
		opts.Zone = func(string) *time.Location { return zone }
	}
	return opts, nil
}

// zones saves reading a zone's file for each message.
var zones sync.Map

func loadZone(name string) *time.Location {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	// Local differs between machines, and one file has endless spellings as a path.
	if err != nil || name == "Local" || strings.Contains(name, ".") || strings.Contains(name, "//") {
		return nil
	}
	zones.Store(name, zone)
	return zone
}
