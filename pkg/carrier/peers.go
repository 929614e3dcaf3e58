package carrier

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
)

// Side is one side of a call at a switch.
type Side string

// The sides.
const (
	Ingress Side = "ingress"
	Egress  Side = "egress"
)

// A peer is a row of peers.csv: which trunk group a softswitch's channel, gateway or context is.
type peer struct {
	side                  Side // empty for both
	name, context, called string
	group                 *history[*TrunkGroup] // nil for a line
	Span
	line int64
}

// Resolve returns the trunk group on one side of a call at this switch, or nil for a line, by the rows
// that have no end. known is false if the record names something that the folder does not.
func (o *Office) Resolve(r *cdr.Record, side Side) (g *TrunkGroup, known bool) {
	return o.ResolveOn(r, side, math.MaxInt32)
}

// ResolveOn is Resolve by the rows in force on a day.
func (o *Office) ResolveOn(r *cdr.Record, side Side, day calendar.Date) (g *TrunkGroup, known bool) {
	name := r.Ingress
	if side == Egress {
		name = r.Egress
	}
	if name != "" {
		if g := o.site.group(name).on(day); g != nil {
			return g, true
		}
	}
	for i := range o.site.peers {
		// A pattern for peers, even *, says nothing about a side that has none.
		if p := &o.site.peers[i]; p.Covers(day) && (p.side == "" || p.side == side) &&
			(p.name == "" || name != "" && matches(p.name, name)) &&
			(p.context == "" || matches(p.context, r.Context)) &&
			(p.called == "" || matches(p.called, r.Called)) {
			return p.group.on(day), true
		}
	}
	return nil, name == ""
}

// ResolvesByCalled reports whether Resolve can depend on the number called.
func (o *Office) ResolvesByCalled() bool {
	return slices.ContainsFunc(o.site.peers, func(p peer) bool { return p.called != "" })
}

// matches compares text to a pattern in which * is any run and ? any one byte, ignoring case.
// Unlike path.Match, * also crosses the slashes that channel names are full of.
func matches(pattern, text string) bool {
	p, t, star, resume := 0, 0, -1, 0
	for t < len(text) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			star, resume = p, t
			p++
		case p < len(pattern) && (pattern[p] == '?' || lower(pattern[p]) == lower(text[t])):
			p++
			t++
		case star >= 0:
			resume++
			p, t = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], "*") == ""
}

func lower(b byte) byte {
	if 'A' <= b && b <= 'Z' {
		return b + 'a' - 'A'
	}
	return b
}

const peersFile = "peers.csv"

func (l *loader) readPeers() {
	layout := sheet.Layout{Required: []string{"switch", "trunk_group"}, Optional: []string{"side", "peer", "context", "called", "start", "end"}}
	alike := map[[5]string][]peer{}
	l.readSheet(peersFile, optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		at := l.office(row, "switch")
		p := peer{
			side:    Side(row.Word("side", string(Ingress), string(Egress))),
			name:    row.Text("peer"),
			context: row.Text("context"),
			called:  row.Text("called"),
			Span:    readSpan(row),
			line:    row.Line,
		}
		if p.name == "" && p.side == "" {
			row.Fault("side", "is empty, and so is peer", "say which side the context or number stands for")
		}
		if !strings.EqualFold(row.Text("trunk_group"), "line") {
			if g := l.trunkGroup(row, at); g != nil {
				p.group = g.history
			}
		}
		if at == nil || !row.OK() {
			return
		}
		here := fault.Fault{File: peersFile, Line: row.Line, Field: "switch"}
		if inForce(l, here, p.Span, at.CLLI, officesFile, &at.site.history) && p.group != nil {
			here.Field = "trunk_group"
			inForce(l, here, p.Span, p.group.latest().String(), trunkGroupsFile, p.group)
		}
		key := [...]string{at.CLLI, string(p.side), strings.ToLower(p.name), strings.ToLower(p.context), strings.ToLower(p.called)}
		l.checkPeerOverlap(row, p, alike[key])
		alike[key] = append(alike[key], p)
		at.site.peers = append(at.site.peers, p)
	})
}

// checkPeerOverlap compares a row with the earlier ones that match the same calls.
func (l *loader) checkPeerOverlap(row *sheet.Row, p peer, earlier []peer) {
	i := slices.IndexFunc(earlier, func(other peer) bool { return other.overlaps(p.Span) })
	switch {
	case i < 0:
	case p.Span != Span{} || earlier[i].Span != Span{}:
		faultOverlap(row, "peer", "this peer", p.Span, earlier[i].Span, earlier[i].line)
	case p.group != earlier[i].group:
		// Folders without dates have always been allowed such a row, as the first match wins.
		l.Warnings.Add(fault.Fault{File: peersFile, Line: row.Line, Field: "peer",
			Problem: fmt.Sprintf("is never used, as line %d matches the same calls", earlier[i].line), Fix: overlapFix})
	}
}
