package ingest

import (
	"cmp"
	"slices"
	"strconv"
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

// Labels are what a sender says about its records, in flags, a query string or a message's headers.
type Labels struct {
	Format, Switch, Zone string
	// Replace says that the records are corrections, and Reason why.
	Replace bool
	Reason  string

	source string
	// badReplace is a value of the replace label that is neither true nor false.
	badReplace string
}

const labelNames = "source, format, switch, time_zone, replace or reason"

// set reports whether there is a label of that name.
func (l *Labels) set(name, value string) bool {
	switch name {
	case "source":
		l.source = value
	case "format":
		l.Format = value
	case "switch":
		l.Switch = value
	case "time_zone":
		l.Zone = value
	case "replace":
		var err error
		if l.Replace, err = strconv.ParseBool(value); err != nil {
			l.badReplace = fault.Quote(value)
		}
	case "reason":
		l.Reason = value
	default:
		return false
	}
	return true
}

func checkName(label, value string) *fault.Fault {
	if len(value) > maxLabel || !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl) {
		return &fault.Fault{Field: label, Problem: "is not a name", Fix: "use at most 200 bytes of plain text"}
	}
	return nil
}

// Check returns what is wrong with the labels, or nil.
func (l Labels) Check() *fault.Fault {
	switch {
	case l.Format != "" && !slices.Contains(formats.Names(), strings.ToLower(l.Format)):
		return &fault.Fault{Field: "format", Problem: fault.Quote(l.Format) + " is not known", Fix: "use one of " + strings.Join(formats.Names(), ", ")}
	case l.Zone != "" && loadZone(l.Zone) == nil:
		return &fault.Fault{Field: "time_zone", Problem: fault.Quote(l.Zone) + " is not a time zone", Fix: "use a name such as America/Chicago"}
	case l.badReplace != "":
		return &fault.Fault{Field: "replace", Problem: l.badReplace + " is neither true nor false", Fix: "use replace=true for corrections"}
	}
	return checkName("switch", l.Switch)
}

// Apply puts the labels over what the carrier folder's sources say.
func (l Labels) Apply(opts *formats.Options) *fault.Fault {
	if bad := l.Check(); bad != nil {
		return bad
	}
	opts.Override(func(o *formats.Options) {
		o.SetFormat(l.Format)
		o.Switch = cmp.Or(strings.ToUpper(l.Switch), o.Switch)
		if l.Zone != "" {
			zone := loadZone(l.Zone)
			o.Zone = func(string) *time.Location { return zone }
		}
	})
	if strings.EqualFold(l.Format, "mapping") && opts.Mapping == nil {
		return &fault.Fault{Field: "format", Problem: "this source has no mapping", Fix: "add one under sources in tollgate.yaml"}
	}
	return nil
}

// options returns how to read the records: by the labels, and otherwise by the carrier folder's sources.
// way starts the source's name. The name is sound even where there is a fault.
func (l Labels) options(folder *carrier.Folder, way string) (formats.Options, *fault.Fault) {
	if bad := checkName("source", l.source); bad != nil {
		return formats.Options{Name: way}, bad
	}
	if l.source != "" {
		way += "/" + l.source
	}
	opts := folder.ReadOptions(way)
	bad := l.Apply(&opts)
	return opts, bad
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
