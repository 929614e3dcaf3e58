package carrier

import (
	"cmp"
	"path"
	"path/filepath"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/internal/files/yamlfile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// A Source says what some files, or senders, do not say about themselves.
type Source struct {
	// Match is a pattern for the source's name or the end of its path.
	Match  string
	Format string
	Switch string
	// Zone is nil if the times are in the switch's zone.
	Zone *time.Location
	// IgnoreZoneLabels says that a label on its times, such as EST, is not to be trusted.
	IgnoreZoneLabels bool
	// LatestYear is the last year that a BAF record can be of, or 0.
	LatestYear int
	// Mapping is nil for a known format that is read as it is.
	Mapping *formats.Mapping
}

// ReadOptions returns how to read the named source, by the first entry that matches it.
// A file in an archive takes the first entry that matches either it or the archive.
func (f *Folder) ReadOptions(name string) formats.Options { return f.readOptions(name, f.Sources, nil) }

// readOptions applies the first of the sources that matches the name, or else the archive's.
func (f *Folder) readOptions(name string, sources []Source, s *Source) formats.Options {
	opts := formats.Options{Name: name, Zone: f.Zone, Outgoing: f.outgoing}
	slashed := filepath.ToSlash(name)
	for i := range sources {
		if sources[i].matches(slashed) || sources[i].matches(packed.TrimExtension(slashed)) {
			s, sources = &sources[i], sources[:i]
			break
		}
	}
	if s != nil {
		opts.Format, opts.Switch, opts.Mapping, opts.IgnoreZoneLabels = s.Format, s.Switch, s.Mapping, s.IgnoreZoneLabels
		opts.LatestYear = s.LatestYear
		if s.Zone != nil {
			opts.Zone = func(string) *time.Location { return s.Zone }
		}
	}
	opts.Member = func(member string) formats.Options { return f.readOptions(name+"/"+member, sources, s) }
	return opts
}

// outgoing reports whether a call goes from a line to a trunk. A peer that is not mapped is taken for whichever the other side is not.
func (f *Folder) outgoing(r *cdr.Record) bool {
	office := f.Office(r.Switch)
	if office == nil {
		return false
	}
	day := calendar.Of(r.SeizedAt.Time().In(f.Company.Zone))
	from, fromKnown := office.ResolveOn(r, Ingress, day)
	to, toKnown := office.ResolveOn(r, Egress, day)
	return from == nil && (to != nil || fromKnown && !toKnown)
}

func (s *Source) matches(name string) bool {
	return matches(s.Match, path.Base(name)) || matches(s.Match, name) || matches("*/"+s.Match, name)
}

func (l *loader) readSources(list yamlfile.Node) {
	for _, n := range list.Items() {
		s := Source{
			Match:  n.Need("match").Text(),
			Format: yamlfile.Word(n.Get("format"), formats.Names()...),
			Switch: strings.ToUpper(n.Get("switch").Text()),
		}
		if s.Switch != "" && l.Office(s.Switch) == nil && !l.unread[officesFile] {
			n.Get("switch").Fault(fault.Quote(s.Switch)+" is not in "+officesFile, "add it there, or mend the spelling")
		}
		if name := n.Get("time_zone"); name.Present() {
			var ok bool
			if s.Zone, ok = loadZone(name.Text()); !ok {
				name.Fault(fault.Quote(name.Text())+" is not a time zone", zoneFix)
			}
		}
		s.IgnoreZoneLabels = n.Get("ignore_zone_labels").Bool(false)
		if s.LatestYear = n.Get("latest_year").Int(0, 2099); s.LatestYear != 0 && s.LatestYear < 1980 {
			n.Get("latest_year").Fault("is not a year from 1980 on", "give all four digits")
		}
		if mapping := n.Get("mapping"); mapping.Present() || s.Format == "mapping" {
			s.Mapping = l.readMapping(mapping, s.Format)
		}
		l.Sources = append(l.Sources, s)
	}
}

func (l *loader) readMapping(n yamlfile.Node, format string) *formats.Mapping {
	layout := formats.Layout{
		Separator:    n.Get("separator").Text(),
		Skip:         n.Get("skip").Int(0, 1000),
		Fields:       map[string]string{},
		Only:         readConditions(n.Get("only")),
		Answered:     readConditions(n.Get("answered")),
		TimeFormat:   n.Get("time_format").Text(),
		DurationUnit: strings.ToLower(n.Get("duration_unit").Text()),
		CauseFormat:  strings.ToLower(n.Get("cause_format").Text()),
	}
	lines := map[string]int64{}
	for _, key := range []string{"separator", "only", "answered", "time_format", "duration_unit", "cause_format"} {
		lines[key] = n.Get(key).Line()
	}
	fields := n.Get("fields")
	if len(layout.Only) == 0 {
		fields = n.Need("fields")
	}
	for field, place := range fields.Entries() {
		field = strings.ToLower(field)
		layout.Fields[field], lines[field] = place.Text(), place.Line()
	}
	mapping, faults := formats.NewMapping(format, layout)
	for _, f := range faults {
		f.File, f.Line = settingsFile, cmp.Or(lines[f.Field], fields.Line())
		l.faults.Add(f)
	}
	return mapping
}

// readConditions reads places, each with the values wanted there.
func readConditions(n yamlfile.Node) map[string][]string {
	conditions := map[string][]string{}
	for place, values := range n.Entries() {
		conditions[place] = nil
		for _, value := range values.Items() {
			conditions[place] = append(conditions[place], value.Text())
		}
	}
	return conditions
}
