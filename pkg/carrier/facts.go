package carrier

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/numbering"
)

// classEdition goes up with each release that classifies some call differently, so that the calls
// stored before it are looked at again.
const classEdition = 2

// A Fact sums up one thing that classification reads, over some days. A call has the same class and trunk groups
// under two folders if the facts that cover it on the day it was seized are the same in both.
//
// Its first four fields are its key, and say which calls it covers:
//   - Switch and Group: those at the switch that name the group on either side, in any letter case, or were resolved to it.
//   - Switch alone: all that the switch recorded.
//   - CIC: those that have it.
//   - Prefix: those with a number in that NPA or NPA-NXX. Seven digits are in the home NPA of the call's switch.
//   - None: every call.
//
// No two facts of a folder have one key and share a day.
type Fact struct {
	// Group is in lower case.
	Switch, Group, CIC, Prefix string
	// First and Last are days in the company's time zone, or zero for no limit.
	First, Last calendar.Date
	Hash        uint64
}

// Facts returns all that classification reads, but for numbering.csv, in order of key and day.
// The list must not be changed.
func (f *Folder) Facts() []Fact { return f.facts }

// A factList grows in order of key and day.
type factList []Fact

// add joins a fact to the one before where it only carries that on, so that the way rows are cut leaves no trace.
func (list *factList) add(key Fact, days Span, hash uint64) {
	key.First, key.Last, key.Hash = days.Start, days.End, hash
	if n := len(*list) - 1; n >= 0 && (*list)[n].Last != 0 {
		joined := (*list)[n]
		joined.First, joined.Last = joined.Last+1, days.End
		if joined == key {
			(*list)[n].Last = days.End
			return
		}
	}
	*list = append(*list, key)
}

func (f *Folder) describeNetwork() (list factList) {
	f.describeSettings(&list)
	for _, clli := range slices.Sorted(maps.Keys(f.offices)) {
		f.offices[clli].describe(&list)
	}
	for _, cic := range slices.Sorted(maps.Keys(f.cics)) {
		for _, c := range f.cics[cic].rows {
			list.add(Fact{CIC: cic}, c.Span, hashOf(c.description()))
		}
	}
	return list
}

func (f *Folder) describeSettings(list *factList) {
	var changes []calendar.Date
	for _, t := range f.StateTariffs {
		changes = append(changes, t.Changes()...)
	}
	for _, days := range (Span{}).cut(changes) {
		rules := map[string][]bool{}
		for state, t := range f.StateTariffs {
			r := &t.On(days.Start).Rules
			rules[state] = []bool{r.ServiceCodesFree, r.IncumbentLocal}
		}
		list.add(Fact{}, days, hashOf(classEdition, areaCodesDigest(), f.Company.Zone.String(), f.HoldAfter, rules))
	}
}

func (s *site) describe(list *factList) {
	clli := s.latest().CLLI
	changes := s.relatedChanges()
	for _, p := range s.peers {
		changes = append(changes, p.changes()...)
	}
	for _, o := range s.rows {
		for _, days := range o.cut(changes) {
			list.add(Fact{Switch: clli}, days, hashOf(o.description(days.Start), o.HomeNPA, s.peersOn(days.Start)))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(s.groups)) {
		if id != strings.ToLower(id) {
			continue
		}
		for _, g := range s.groups[id].rows {
			list.add(Fact{Switch: clli, Group: id}, g.Span, hashOf(g.description()))
		}
	}
}

// peersOn keeps the order of the rows, as the first match wins.
func (s *site) peersOn(day calendar.Date) (peers [][]any) {
	for _, p := range s.peers {
		if !p.Covers(day) {
			continue
		}
		var group string
		if g := p.group.on(day); g != nil {
			group = g.ID
		}
		peers = append(peers, []any{p.side, p.name, p.context, p.called, group})
	}
	return peers
}

func (g *TrunkGroup) description() []any {
	return []any{g.ID, g.Customer.description(), g.FarEnd.description(g.Start), g.Miles, g.BillingPercent, g.Intermediate, g.TechPrefix, g.HasFactors}
}

func (c *Customer) description() []any {
	if c == nil {
		return nil
	}
	return []any{c.ID, c.Kind, c.NonCarrier, c.Incumbent}
}

func (o *Office) description(day calendar.Date) []any {
	if o == nil {
		return nil
	}
	host, miles := o.Host(day)
	remotes := map[string][]any{}
	for _, remote := range o.Remotes() {
		if remote.Covers(day) && remote.Prefixes != nil {
			remotes[remote.CLLI] = []any{remote.Prefixes, remote.description(day)}
		}
	}
	return []any{o.CLLI, o.Tandem, o.Owner, o.State, o.ILECArea, o.RateZone, host != nil, miles, remotes}
}

// NumberingFacts returns the facts of numbering.csv, in order of prefix and day. A thousands block is part of the fact
// of its NPA-NXX. A national table gives some hundreds of thousands, so compare NumberingDigest first.
func (f *Folder) NumberingFacts() []Fact {
	var list factList
	var rows []numbering.Row // of one area code
	for row := range f.Numbering.Rows {
		if len(rows) > 0 && rows[0].Prefix[:3] != row.Prefix[:3] {
			list.addAreaCode(rows)
			rows = rows[:0]
		}
		rows = append(rows, row)
	}
	list.addAreaCode(rows)
	return list
}

func (list *factList) addAreaCode(rows []numbering.Row) {
	keyOf := func(row numbering.Row) string { return row.Prefix[:min(len(row.Prefix), 6)] }
	slices.SortStableFunc(rows, func(a, b numbering.Row) int { return cmp.Compare(a.Prefix, b.Prefix) })
	for len(rows) > 0 {
		n := 1
		for n < len(rows) && keyOf(rows[n]) == keyOf(rows[0]) {
			n++
		}
		list.addPrefix(keyOf(rows[0]), rows[:n])
		rows = rows[n:]
	}
}

func (list *factList) addPrefix(prefix string, rows []numbering.Row) {
	var changes []calendar.Date
	for _, row := range rows {
		changes = append(changes, Span{row.First, row.Last}.changes()...)
	}
	var content []byte
	for _, days := range (Span{}).cut(changes) {
		content = content[:0]
		for _, row := range rows {
			if !(Span{row.First, row.Last}).Covers(days.Start) {
				continue
			}
			for _, field := range [...]string{row.Prefix, row.Place.State, row.Place.LATA, row.Place.LocalArea, row.Place.MTA} {
				content = append(binary.AppendUvarint(content, uint64(len(field))), field...)
			}
		}
		if len(content) > 0 {
			list.add(Fact{Prefix: prefix}, days, xxhash.Sum64(content))
		}
	}
}
