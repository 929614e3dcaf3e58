package invoice

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// Explain returns each step to a line's amount. It needs an invoice as it was drafted: a stored one
// has lost its working.
func (inv *Invoice) Explain(line *Line) []string {
	steps := slices.Clone(line.working)
	if line.Kind == Usage {
		steps = inv.explainUsage(line)
	}
	if line.Tariff != "" {
		steps = append(steps, "Authority: "+line.Citation()+".")
	}
	return steps
}

// UsageBehind returns the statement's line for the usage that a line bills or corrects, or nil.
func (inv *Invoice) UsageBehind(line *Line) *usage.Line {
	for i := range inv.Statement.Lines {
		u := &inv.Statement.Lines[i]
		item := usage.Item{
			EndOffice: line.Office, Service: line.Service, Direction: line.Direction, TollFree: line.TollFree,
			Jurisdiction: line.Jurisdiction, Element: tariff.Element(line.Item),
		}
		sameLink := line.Miles == "" || line.Miles == strconv.FormatInt(u.Link.Miles, 10) && line.Percent == u.Link.BillingPercent
		if u.Item == item && u.Rate.Equal(line.Rate) && sameLink {
			return u
		}
	}
	return nil
}

func (inv *Invoice) explainUsage(line *Line) (steps []string) {
	u := inv.UsageBehind(line)
	if u == nil {
		return nil
	}
	byMinute := u.Event == ""
	var parts []string
	var factors []usage.Applied
	for _, s := range inv.Statement.Shares {
		quantity := u.Cards[s.Card]
		if quantity == nil {
			continue
		}
		calls := fmt.Sprintf("%s (%s)", words.Plural(s.Calls, "call"), describe(&s.Card.Class))
		if byMinute {
			if step := inv.roundUp(&s.Card.Class); !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
			units := (&rating.Charge{Own: u.Own}).Units(&s.Card.Class)
			percent := new(big.Rat).Quo(quantity, new(big.Rat).Mul(s.Minutes, units.Rat()))
			parts = append(parts, fmt.Sprintf("%s ran %s seconds from %s, for %s of those minutes; %s%% of that is on this line%s: %s.",
				calls, seconds(s.MS), s.Card.Timing, exact(s.Minutes), exact(percent.Mul(percent, hundred.Rat())), inUnits(u.Own.Per, units), exact(quantity)))
		} else {
			parts = append(parts, fmt.Sprintf("%s put %s on this line.", calls, exact(quantity)))
		}
		for _, f := range s.Factors {
			if !slices.ContainsFunc(factors, func(have usage.Applied) bool { return have.Name == f.Name && have.Source == f.Source }) {
				factors = append(factors, f)
			}
		}
	}
	// Cards come in the store's order, which must not show.
	slices.Sort(steps)
	slices.Sort(parts)
	slices.SortFunc(factors, func(a, b usage.Applied) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Source, b.Source))
	})
	for _, f := range factors {
		steps = append(steps, factorStep(f))
	}
	now := *line
	now.Quantity, now.Amount = u.Quantity, u.Amount
	return append(append(steps, parts...), fmt.Sprintf("Together, rounded to two places, that is %s.", u.Quantity.StringFixed(2)), now.formula())
}

// inUnits says how minutes become the quantity of an element that is not priced by the minute.
func inUnits(per tariff.Unit, units decimal.Decimal) string {
	switch per {
	case tariff.HundredMinutesUnit:
		return ", in hundreds"
	case tariff.TerminationUnit:
		return ", at " + words.Plural(units.IntPart(), "termination")
	}
	return ""
}

func factorStep(f usage.Applied) string {
	return fmt.Sprintf("%s %s%%: %s.", Title(f.Name), f.Percent, f.Source)
}

// roundUp describes the one round-up that a class of calls shares in.
func (inv *Invoice) roundUp(c *classify.Class) string {
	for _, m := range inv.Statement.Minutes {
		if m.EndOffice == c.EndOffice && (m.Service == c.Service || m.Service == tariff.Access && c.Service == tariff.Undetermined) {
			return fmt.Sprintf("All %s time at %s is %s seconds in %s, rounded up once to %s.",
				m.Service, m.EndOffice, seconds(m.MS), words.Plural(m.Calls, "call"), fmt.Sprint(m.Minutes, " ", words.Noun(m.Minutes, "minute")))
		}
	}
	return ""
}

func describe(c *classify.Class) string {
	words := []string{string(c.Direction), string(c.Service), string(c.Jurisdiction)}
	if c.Jurisdiction == tariff.Unknown {
		words[2] = "unknown jurisdiction"
	}
	add := func(holds bool, word string) {
		if holds {
			words = append(words, word)
		}
	}
	add(c.VoIP, "VoIP")
	add(c.Blocked, "blocked")
	add(c.TandemOwner != "", "by tandem")
	add(c.MTA != "", string(c.MTA))
	add(c.TollFree, "toll-free")
	add(c.NonCarrier, "for a non-carrier")
	add(c.PayerGroup != classify.Group{}, "on trunk group "+c.PayerGroup.ID+" of "+c.PayerGroup.Switch)
	return strings.Join(words, ", ")
}

func seconds(ms int64) string { return decimal.New(ms, -3).String() }

// exact shows a fraction to enough places to follow the sum.
func exact(r *big.Rat) string { return decimal.NewFromBigRat(r, 6).String() }
