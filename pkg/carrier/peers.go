package carrier

import (
	"slices"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/cdr"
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
	group                 *TrunkGroup // nil for a line
}

// Resolve returns the trunk group on one side of a call at this switch, or nil for a line.
// known is false if the record names something that the folder does not.
func (o *Office) Resolve(r *cdr.Record, side Side) (g *TrunkGroup, known bool) {
	name := r.Ingress
	if side == Egress {
		name = r.Egress
	}
	if name != "" {
		if g := o.TrunkGroup(name); g != nil {
			return g, true
		}
	}
	for _, p := range o.peers {
		// A pattern for peers, even *, says nothing about a side that has none.
		if (p.side == "" || p.side == side) &&
			(p.name == "" || name != "" && matches(p.name, name)) &&
			(p.context == "" || matches(p.context, r.Context)) &&
			(p.called == "" || matches(p.called, r.Called)) {
			return p.group, true
		}
	}
	return nil, name == ""
}

// ResolvesByCalled reports whether Resolve can depend on the number called.
func (o *Office) ResolvesByCalled() bool {
	return slices.ContainsFunc(o.peers, func(p peer) bool { return p.called != "" })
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

func (l *loader) readPeers() {
	layout := sheet.Layout{Required: []string{"switch", "trunk_group"}, Optional: []string{"side", "peer", "context", "called"}}
	l.readSheet("peers.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		at := l.office(row, "switch")
		p := peer{
			side:    Side(row.Word("side", string(Ingress), string(Egress))),
			name:    row.Text("peer"),
			context: row.Text("context"),
			called:  row.Text("called"),
		}
		if p.name == "" && p.side == "" {
			row.Fault("side", "is empty, and so is peer", "say which side the context or number stands for")
		}
		if !strings.EqualFold(row.Text("trunk_group"), "line") {
			p.group = l.trunkGroup(row, at)
		}
		if at != nil {
			at.peers = append(at.peers, p)
		}
	})
}
