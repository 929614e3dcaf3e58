package carrier

import (
	"fmt"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
)

// Host returns the end office that a remote office hangs from on a day, and the miles between them.
// It is nil for an office that is not a remote.
func (o *Office) Host(day calendar.Date) (host *Office, miles int64) {
	if o.host == nil {
		return nil, 0
	}
	host = o.host.asOf(day)
	return host, o.milesTo(host)
}

// Remotes returns the rows, of any day, that name this office as their host.
func (o *Office) Remotes() []*Office { return o.site.remotes }

// trunkEnd returns where the trunks to an office end: a remote has none of its own, and is reached through its host.
func (o *Office) trunkEnd(day calendar.Date) *Office {
	if host, _ := o.Host(day); host != nil {
		return host
	}
	return o
}

// relatedChanges returns the days on which the office, its host or one of its remotes changes.
func (s *site) relatedChanges() []calendar.Date {
	days := s.changes()
	for _, o := range s.rows {
		if o.host != nil {
			days = append(days, o.host.changes()...)
		}
	}
	for _, remote := range s.remotes {
		days = append(days, remote.changes()...)
	}
	return days
}

func readPrefixes(row *sheet.Row) (prefixes []string) {
	for given := range strings.FieldsSeq(row.Text("prefixes")) {
		prefix, ok := numbering.ParsePrefix(given)
		if !ok || len(prefix) == 3 {
			row.Fault("prefixes", fault.Quote(given)+" is not a prefix",
				"give NPA-NXXs (304-555) or thousands blocks (304-555-1), with spaces between")
			continue
		}
		prefixes = append(prefixes, prefix)
	}
	if prefixes != nil && row.Text("host") == "" {
		row.Fault("prefixes", "only a remote office has them", "name its host, or leave this empty")
	}
	slices.Sort(prefixes)
	return slices.Compact(prefixes)
}

// linkRemote joins a remote office to its host, which may be on a later line.
func (l *loader) linkRemote(o *Office) {
	at := fault.Fault{File: officesFile, Line: o.line, Field: "host"}
	refuse := func(problem, fix string) {
		at.Problem, at.Fix = problem, fix
		l.faults.Add(at)
	}
	host := l.offices[o.hostCLLI]
	switch {
	case o.Tandem:
		refuse("a tandem has no host", "leave it empty")
		return
	case host == nil:
		refuse(fault.Quote(o.hostCLLI)+" is not in "+officesFile, "give the CLLI of the end office that this remote's calls pass through, or leave it empty")
		return
	case !inForce(l, at, o.Span, o.hostCLLI, officesFile, &host.history):
		return
	}
	for _, row := range host.rows {
		switch {
		case !row.overlaps(o.Span):
		case row.Tandem || row.hostCLLI != "":
			refuse(row.CLLI+" is a tandem or a remote", "name an end office that has no host of its own")
			return
		case !row.located || !o.located:
			refuse("the miles to it cannot be worked out", "give v and h for both offices")
			return
		}
	}
	for _, other := range host.remotes {
		if prefix := sharedPrefix(o, other); prefix != "" && o.overlaps(other.Span) {
			at.Field = "prefixes"
			refuse(fmt.Sprintf("line %d also serves numbers in %s", other.line, prefix), "give each number to one remote")
		}
	}
	o.host = host
	host.remotes = append(host.remotes, o)
}

func sharedPrefix(a, b *Office) string {
	for _, prefix := range a.Prefixes {
		for _, other := range b.Prefixes {
			if strings.HasPrefix(prefix, other) || strings.HasPrefix(other, prefix) {
				return prefix
			}
		}
	}
	return ""
}
