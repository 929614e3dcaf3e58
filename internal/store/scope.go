package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"tollgate.example/tollgate/pkg/calendar"
)

// A Scope picks the calls that some rows of the carrier folder could apply to. It may pick others
// too, but never leaves one out. It looks only at what the switch recorded and the groups that were found.
type Scope struct {
	Everything bool
	// Switches are those whose every call is picked. Groups are picked at any of GroupSwitches.
	Switches, GroupSwitches, Groups []string
	CICs                            []string
	// Prefixes are NPAs and NPA-NXXs. HomeNPAs are those that a number of seven digits may take.
	Prefixes, HomeNPAs []string
}

// maxScope keeps a condition well within the server's limit on a query's size.
const maxScope = 100 << 10

// condition returns the scope as a condition on calls.
func (c Scope) condition() string {
	var terms []string
	add := func(values []string, expressions ...string) {
		terms = append(terms, anyIn(values, expressions...))
	}
	add(c.Switches, "switch")
	add(c.CICs, "cic")
	// A group's id matches in any letter case.
	var groups []string
	for _, id := range c.Groups {
		if strings.ContainsFunc(id, func(c rune) bool { return c > unicode.MaxASCII }) {
			return "1" // the server may not fold such a letter as Go does
		}
		groups = append(groups, strings.ToLower(id))
	}
	onGroup := anyIn(groups, "lowerUTF8(ingress)", "lowerUTF8(egress)", "lower(ingress_group)", "lower(egress_group)")
	terms = append(terms, anyIn(c.GroupSwitches, "switch")+" AND "+onGroup)

	var areas, exchanges, local []string
	for _, prefix := range c.Prefixes {
		atHome := slices.Contains(c.HomeNPAs, prefix[:3])
		switch {
		case len(prefix) == 3 && atHome:
			return "1"
		case len(prefix) == 3:
			areas = append(areas, prefix)
		case atHome:
			exchanges, local = append(exchanges, prefix[:6]), append(local, prefix[3:6])
		default:
			exchanges = append(exchanges, prefix[:6])
		}
	}
	add(areas, numberParts(10, 3, "left(right(jip, 6), 3)")...)
	add(exchanges, numberParts(10, 6, "right(jip, 6)")...)
	add(local, numberParts(7, 3)...)

	condition := "(" + strings.Join(terms, " OR ") + ")"
	if c.Everything || len(condition) > maxScope {
		return "1"
	}
	return condition
}

// numberParts returns the first digits of each number's last ones. Counting from the end passes over
// a country code or a tech prefix.
func numberParts(last, first int, more ...string) []string {
	for _, column := range []string{"calling", "called", "lrn", "jip", "charge_number"} {
		more = append(more, fmt.Sprintf("left(right(%s, %d), %d)", column, last, first))
	}
	return more
}

// anyIn is the condition that one of some expressions has one of some values.
func anyIn(values []string, expressions ...string) string {
	if len(values) == 0 {
		return "0"
	}
	var literals, terms []string
	for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
		literals = append(literals, literal(value))
	}
	for _, expression := range expressions {
		terms = append(terms, expression+" IN ("+strings.Join(literals, ",")+")")
	}
	return "(" + strings.Join(terms, " OR ") + ")"
}

// startOfDay is an expression for the start of a call's day, in Unix seconds, by Go's zone rules, which the rater used.
func startOfDay(days calendar.Period, zone *time.Location) string {
	starts, _ := startsOf(days, zone) // calls can be cut at any midnight
	return "toInt64(roundDown(toUnixTimestamp(seized_at), " + starts[:len(starts)-1].list() + "))"
}

// RowsInScope is CallsInScope at a fraction of the cost, since it filters before it settles which row
// stands. It leaves out no call, but may also give a record that another has replaced. It keeps no order.
func (s *Store) RowsInScope(ctx context.Context, scope Scope, cards []uint64, days calendar.Period, zone *time.Location,
	each func(*Call) error,
) error {
	ctx, err := withIDs(ctx, cards)
	if err != nil {
		return err
	}
	return s.callsFrom(ctx, "calls FINAL PREWHERE "+scope.condition()+" AND card IN wanted WHERE "+seizedIn(days.Bounds(zone))+" AND "+stands+
		finalByMonth, nil, each)
}

// CallsInScope streams the calls of some days that are in a scope and, if cards is not nil, have one of those.
// The Call is reused.
func (s *Store) CallsInScope(ctx context.Context, scope Scope, cards []uint64, days calendar.Period, zone *time.Location, each func(*Call) error) error {
	search := Search{Cards: cards}
	search.From, search.Until = days.Bounds(zone)
	ctx, condition, err := search.prepare(ctx)
	if err != nil {
		return err
	}
	return s.callsWhere(ctx, condition+" AND "+scope.condition(), nil, each)
}

// SumsOutside is Sums for the calls that are not in a scope. It reads the calls themselves.
func (s *Store) SumsOutside(ctx context.Context, scope Scope, days calendar.Period, zone *time.Location) ([]CardSum, error) {
	return s.cardSums(ctx, zone, "SELECT card, "+startOfDay(days, zone)+" AS day, "+sumColumns+
		" FROM calls FINAL WHERE "+seizedIn(days.Bounds(zone))+" AND "+stands+" AND NOT "+scope.condition()+
		" GROUP BY card, day ORDER BY card, day"+finalByMonth)
}
