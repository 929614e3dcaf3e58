package invoice

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// ExplainCall returns each step from a call to its part of the amounts on a draft. The card is the
// call's own, and current; drafts are those of its month.
func ExplainCall(folder *carrier.Folder, r *cdr.Record, card *rating.Card, drafts []Invoice) []string {
	class, steps := &card.Class, describeRecord(folder, r)
	switch class.Outcome {
	case classify.Held:
		problem, fix := class.Why(r)
		return append(steps, fmt.Sprintf("It is held, because %s; %s.", problem, fix))
	case classify.NotBillable:
		if class.ServiceCode {
			return append(steps, fmt.Sprintf("It is not billable: it is to a service code, which the tariff for %s leaves out.", class.State))
		}
		return append(steps, "It is not billable from this record: no long-distance carrier is on either side, and no other carrier sent it in to be completed.")
	}
	steps = append(steps, fmt.Sprintf("%s, of kind %s, pays for it under %s in %s, at end office %s (owner: %s).",
		class.Payer, class.PayerKind, folder.StateTariffs[class.State].ID, class.State, class.EndOffice, class.Owner), "It is "+describe(class)+".")
	if link := class.Link; link != (classify.Link{}) {
		steps = append(steps, fmt.Sprintf("The link between tandem and end office is %s, at a billing percent of %s.", words.Plural(link.Miles, "mile"), link.BillingPercent))
	}
	if class.Remote != (classify.Link{}) {
		steps = append(steps, fmt.Sprintf("The end office is a remote, %s from its host.", words.Plural(class.Remote.Miles, "mile")))
	}
	inv, id := find(drafts, usage.Account{Customer: class.Payer, State: class.State}), card.ID()
	var at int
	if inv != nil {
		at = slices.IndexFunc(inv.Statement.Shares, func(s usage.Share) bool { return s.Card.ID() == id })
	}
	if inv == nil || at < 0 {
		return append(steps, "It was rated again while this was being worked out; ask once more.")
	}
	share, own := inv.Statement.Shares[at], usage.SumOf(card, r, folder.Company.Zone)

	// The call's part of what its card's calls put on each line.
	ofMinutes, ofEvents := new(big.Rat), map[tariff.Element]*big.Rat{}
	if own.MS() == 0 {
		steps = append(steps, "None of its time counts: it was blocked, or time runs from an answer that never came.")
	} else {
		ofMinutes.SetFrac64(own.MS(), share.MS)
		part := func(quantity *big.Rat) string { return exact(new(big.Rat).Mul(quantity, ofMinutes)) }
		steps = append(steps, fmt.Sprintf("Its time runs from %s to release: %s seconds.", card.Timing, seconds(own.MS())),
			inv.roundUp(class)+" This call's share is "+part(share.Minutes)+".")
		for _, f := range share.Factors {
			steps = append(steps, factorStep(f))
		}
		for _, p := range share.Parts {
			steps = append(steps, fmt.Sprintf("%s minutes are %s%s.", part(p.Quantity), strings.TrimSpace(string(p.Jurisdiction)+" "+string(p.Service)), landing(card, p)))
		}
	}
	for e, all := range share.Events {
		if own.Events(folder, e) > 0 && all > 0 {
			ofEvents[e] = big.NewRat(1, all)
		}
	}
	return append(steps, inv.callCharges(share.Card, ofMinutes, ofEvents)...)
}

// landing says why some minutes are on no line, if they are not.
func landing(card *rating.Card, p usage.Part) string {
	cause, charged := p.Unpriced, false
	for _, c := range card.Charges {
		if c.Service == p.Service && c.Jurisdiction == p.Jurisdiction && c.Event() == "" {
			cause, charged = cmp.Or(cause, c.Unpriced), charged || !c.Rate.IsZero()
		}
	}
	switch {
	case cause != "":
		return ", and unpriced: " + cause
	case charged:
		return ""
	case p.Service == tariff.Local:
		return ", which is bill-and-keep"
	}
	return ", and every rate for them is zero"
}

func (inv *Invoice) callCharges(card *rating.Card, ofMinutes *big.Rat, ofEvents map[tariff.Element]*big.Rat) (steps []string) {
	all := new(big.Rat)
	for i := range inv.Lines {
		if inv.Lines[i].Kind != Usage {
			continue
		}
		line, part := &inv.Lines[i], ofMinutes
		u := inv.UsageBehind(line)
		if u.Event != "" {
			part = ofEvents[u.Event]
		}
		if u.Cards[card] == nil || part == nil || part.Sign() == 0 {
			continue
		}
		quantity := new(big.Rat).Mul(u.Cards[card], part)
		amount := new(big.Rat).Mul(quantity, u.Rate.Mul(rating.Multiplier(u.Element, u.Link)).Rat())
		all.Add(all, amount)
		sum := exact(quantity) + " x $" + Rate(u.Rate)
		if line.Miles != "" {
			sum += " x " + line.Miles + " miles x " + line.Percent + "%"
		}
		steps = append(steps, fmt.Sprintf("%s, %s: %s = $%s, on line %d of the draft (%s).",
			line.Description, cmp.Or(string(line.Jurisdiction), string(line.Service)), sum, decimal.NewFromBigRat(amount, 8), line.Number, line.Citation()))
	}
	return append(steps, fmt.Sprintf("In all it adds $%s to the usage for %s. Only whole lines are rounded to the cent.", decimal.NewFromBigRat(all, 8), inv.Period))
}

func describeRecord(folder *carrier.Folder, r *cdr.Record) []string {
	clock := func(at cdr.Instant) string {
		return at.Time().In(folder.Company.Zone).Format("2006-01-02 15:04:05.000 MST")
	}
	answer := "never answered"
	if r.Answered() {
		answer = "answered " + clock(r.AnsweredAt)
	}
	side := func(name string, g *carrier.TrunkGroup) string {
		switch {
		case g == nil && name == "":
			return "a line"
		case g == nil:
			return fmt.Sprintf("%q", name)
		case g.Customer != nil:
			return "trunk group " + g.ID + " (" + g.Customer.ID + ")"
		}
		return "trunk group " + g.ID + " (to " + g.FarEnd.CLLI + ")"
	}
	place := func(p *numbering.Place) string {
		if p == nil {
			return "cannot be placed"
		}
		if p.State == numbering.Abroad {
			return "is abroad"
		}
		where := "is in " + p.State
		for _, part := range [][2]string{{"LATA", p.LATA}, {"local area", p.LocalArea}, {"MTA", p.MTA}} {
			if part[1] != "" {
				where += ", " + part[0] + " " + part[1]
			}
		}
		return where
	}
	_, route := classify.New(folder).Classify(r)
	return []string{
		fmt.Sprintf("It was seized %s, %s, and released %s.", clock(r.SeizedAt), answer, clock(r.ReleasedAt)),
		fmt.Sprintf("It came in on %s, and left on %s.", side(r.Ingress, route.Ingress), side(r.Egress, route.Egress)),
		fmt.Sprintf("It was from %q to %q. Its origin %s. Its destination %s.", r.Calling, r.Called, place(route.Origin), place(route.Destination)),
	}
}
