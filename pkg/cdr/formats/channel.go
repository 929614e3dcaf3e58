package formats

import (
	"cmp"
	"maps"
	"slices"

	"tollgate.example/tollgate/pkg/cdr"
)

// joinRows makes calls of the rows of one channel, such that no time on it is in two of them.
//
// Each call has the id and seizure of one row, and is never longer than that row. So where a store
// already holds every row as a call of its own, sending the rows again adds nothing.
func joinRows(rows []Half) []Match {
	if len(rows) == 1 && rows[0].Made == nil {
		return []Match{{Halves: []int{0}, Whole: true, Record: rows[0].Record}}
	}
	order := sorted(rows, func(x, y *Half) int {
		a, b := &x.Record, &y.Record
		return cmp.Or(cmp.Compare(a.SeizedAt, b.SeizedAt), cmp.Compare(b.ReleasedAt, a.ReleasedAt),
			cmp.Compare(talkOf(b), talkOf(a)), cmp.Compare(a.CallID, b.CallID))
	})
	var matches []Match
	for _, s := range stretches(rows, order) {
		calls := s.calls()
		s.keepMade(calls)
		matches = append(matches, calls...)
	}
	return matches
}

// A stretch is rows that overlap, in order of seizure and then the longest first.
type stretch struct {
	all     []Half
	members []int
	end     cdr.Instant
}

func stretches(rows []Half, order []int) (found []stretch) {
	// Several are open at once only beside a blocked attempt, or where switches share a channel's name.
	const mostOpen = 64
	for _, i := range order {
		r := &rows[i].Record
		open := found[max(len(found)-mostOpen, 0):]
		if at := slices.IndexFunc(open, func(s stretch) bool { return s.admits(r) }); at >= 0 {
			open[at].members = append(open[at].members, i)
			open[at].end = max(open[at].end, r.ReleasedAt)
		} else {
			found = append(found, stretch{all: rows, members: []int{i}, end: r.ReleasedAt})
		}
	}
	return found
}

func (s *stretch) admits(r *cdr.Record) bool {
	first := &s.all[s.members[0]].Record
	switch {
	case r.SeizedAt >= s.end && r.SeizedAt != first.SeizedAt:
		return false
	case r.Blocked() || first.Blocked():
		// A blocked attempt has no minutes, and may have a charge of its own.
		return r.Blocked() && first.Blocked() && r.Egress == first.Egress
	}
	own, other := uniqueIDOf(r), uniqueIDOf(first)
	return own == other || own == "" || other == "" || r.Ingress != first.Ingress
}

// calls makes a call of each row that outlasts those before it. The call before it ends where it begins.
func (s *stretch) calls() (calls []Match) {
	for _, i := range s.members {
		r := s.all[i].Record
		if len(calls) > 0 {
			last := &calls[len(calls)-1]
			if r.ReleasedAt <= last.Record.ReleasedAt || loggedTwice(&r, &last.Record) {
				last.Halves = append(last.Halves, i)
				continue
			}
			last.Record.ReleasedAt = r.SeizedAt
			if r.Ingress == last.Record.Egress && r.Ingress != last.Record.Ingress {
				// A trunk that was called is named first once it meets a newer party. It is still the called side.
				r = withParties(r, last.Record)
			}
		}
		calls = append(calls, Match{Halves: []int{i}, Whole: true, Record: r})
	}
	s.answer(calls)
	return calls
}

// loggedTwice reports whether two rows differ only as the stamps of two logs can.
func loggedTwice(a, b *cdr.Record) bool {
	return a.Egress == b.Egress && abs(a.SeizedAt-b.SeizedAt) <= slack && abs(a.ReleasedAt-b.ReleasedAt) <= slack
}

// answer gives each call the time in it during which any row was answered.
func (s *stretch) answer(calls []Match) {
	talks := s.talks()
	for i := range calls {
		r := &calls[i].Record
		for len(talks) > 0 && talks[0].to <= r.SeizedAt {
			talks = talks[1:]
		}
		var talk cdr.Instant
		for _, t := range talks {
			if t.from >= r.ReleasedAt {
				break
			}
			talk += min(t.to, r.ReleasedAt) - max(t.from, r.SeizedAt)
		}
		answerer := slices.IndexFunc(calls[i].Halves, func(i int) bool {
			row := &s.all[i].Record
			return row.Answered() && row.AnsweredAt <= r.ReleasedAt
		})
		if answerer > 0 && !r.Answered() {
			*r = withParties(*r, s.all[calls[i].Halves[answerer]].Record)
		}
		r.AnsweredAt = 0
		if talk > 0 || answerer >= 0 {
			r.AnsweredAt = r.ReleasedAt - talk
		}
	}
}

type span struct{ from, to cdr.Instant }

// talks returns the times during which some row was answered, apart and in order.
func (s *stretch) talks() (talks []span) {
	var all []span
	for _, i := range s.members {
		if r := &s.all[i].Record; r.Answered() {
			all = append(all, span{r.AnsweredAt, r.ReleasedAt})
		}
	}
	slices.SortFunc(all, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	for _, t := range all {
		if n := len(talks); n > 0 && t.from <= talks[n-1].to {
			talks[n-1].to = max(talks[n-1].to, t.to)
		} else {
			talks = append(talks, t)
		}
	}
	return talks
}

// keepMade lets the calls stand that were made before all the rows had come. The last of them takes the time that they lack.
func (s *stretch) keepMade(calls []Match) {
	made := s.made(s.members)
	if len(made) == 0 {
		return
	}
	last := made[len(made)-1]
	var lacking, lackingTalk cdr.Instant
	longest := &calls[0].Record
	for i := range calls {
		r := &calls[i].Record
		lacking, lackingTalk = lacking+lengthOf(r), lackingTalk+talkOf(r)
		if lengthOf(r) > lengthOf(longest) {
			longest = r
		}
	}
	for _, r := range made {
		lacking, lackingTalk = lacking-lengthOf(&r), lackingTalk-talkOf(&r)
	}
	grows := lacking > 0 || lacking == 0 && lackingTalk > 0
	if grows {
		talk := talkOf(&last) + lackingTalk
		last = withParties(last, *longest)
		last.ReleasedAt += lacking
		if talk > 0 || last.Answered() {
			last.AnsweredAt = max(last.SeizedAt, last.ReleasedAt-max(talk, 0))
		}
	}
	for i := range calls {
		calls[i].Record = last
		if own := s.made(calls[i].Halves); !grows && len(own) > 0 && !sameIdentity(&own[0], &last) {
			calls[i].Record = own[0]
		}
	}
}

// made returns the calls that some rows were made into, each as it last grew, in order of seizure.
func (s *stretch) made(members []int) []cdr.Record {
	type identity struct {
		id     string
		seized cdr.Instant
	}
	calls := map[identity]cdr.Record{}
	for _, i := range members {
		r := s.all[i].Made
		if r == nil {
			continue
		}
		id := identity{r.CallID, r.SeizedAt}
		known, ok := calls[id]
		if !ok || cmp.Or(cmp.Compare(lengthOf(r), lengthOf(&known)), cmp.Compare(talkOf(r), talkOf(&known))) > 0 {
			calls[id] = *r
		}
	}
	return slices.SortedFunc(maps.Values(calls), func(a, b cdr.Record) int {
		return cmp.Or(cmp.Compare(a.SeizedAt, b.SeizedAt), cmp.Compare(a.CallID, b.CallID))
	})
}

// withParties returns a call with its own id and times, and all else from another.
func withParties(r, from cdr.Record) cdr.Record {
	from.CallID, from.SeizedAt, from.AnsweredAt, from.ReleasedAt = r.CallID, r.SeizedAt, r.AnsweredAt, r.ReleasedAt
	return from
}

func talkOf(r *cdr.Record) cdr.Instant {
	if !r.Answered() {
		return 0
	}
	return r.ReleasedAt - r.AnsweredAt
}
