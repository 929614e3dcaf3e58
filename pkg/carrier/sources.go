package carrier

import (
	"path"
	"path/filepath"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/yamlfile"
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
}

// ReadOptions returns how to read the named source, by the first entry that matches it.
func (f *Folder) ReadOptions(name string) formats.Options {
	opts := formats.Options{Name: name, Zone: f.Zone}
	slashed := filepath.ToSlash(name)
	for _, s := range f.Sources {
		if matches(s.Match, path.Base(slashed)) || matches(s.Match, slashed) || matches("*/"+s.Match, slashed) {
			opts.Format, opts.Switch = s.Format, s.Switch
			if s.Zone != nil {
				opts.Zone = func(string) *time.Location { return s.Zone }
			}
			break
		}
	}
	return opts
}

func (l *loader) readSources(list yamlfile.Node) {
	for _, n := range list.Items() {
		s := Source{
			Match:  n.Need("match").Text(),
			Format: strings.ToLower(n.Get("format").Text()),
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
		l.Sources = append(l.Sources, s)
	}
}
