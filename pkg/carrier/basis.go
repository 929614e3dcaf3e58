package carrier

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/tariff"
)

// rulesEdition goes up with each release that classifies or rates some call differently,
// so that the calls stored before it are seen to be stale.
const rulesEdition = 1

// fingerprint hashes what the classifier and rater use, and no more: a new factor, notice or
// customer name must not send a month through again, nor must saving a file in another order.
func (f *Folder) fingerprint() uint64 {
	var facts []string
	add := func(values ...any) {
		fact, err := json.Marshal(values)
		if err != nil {
			panic(fmt.Sprintf("fingerprint of the carrier folder: %v", err))
		}
		facts = append(facts, string(fact))
	}
	addTariff := func(key string, t *tariff.Tariff) {
		r := t.Rules
		add("tariff", key, t.ID, r.OriginatingTiming, r.TerminatingTiming, r.Mirrors, r.VoIPRates, r.TandemAtOwnEndOffice)
		for _, rate := range t.Rates {
			add("rate", key, rate)
		}
	}
	add("company", rulesEdition, f.Company.Zone.String())
	if f.Interstate != nil {
		addTariff("", f.Interstate)
	}
	for state, t := range f.StateTariffs {
		addTariff(state, t)
	}
	for _, o := range f.Offices {
		add("office", o.CLLI, o.Tandem, o.Owner, o.State, o.ILECArea, o.HomeNPA)
		for i, p := range o.peers {
			var group string
			if p.group != nil {
				group = p.group.ID
			}
			add("peer", o.CLLI, i, p.side, p.name, p.context, p.called, group)
		}
	}
	for _, c := range f.Customers {
		add("customer", c.ID, c.Kind, slices.Sorted(slices.Values(c.CICs)))
	}
	for _, g := range f.TrunkGroups {
		var customer, farEnd string
		if g.Customer != nil {
			customer = g.Customer.ID
		}
		if g.FarEnd != nil {
			farEnd = g.FarEnd.CLLI
		}
		add("group", g.Switch.CLLI, g.ID, customer, farEnd, g.Miles, g.BillingPercent, g.Intermediate, g.TechPrefix)
	}
	for _, a := range f.Accounts {
		for _, c := range a.Contracts {
			if tariff.IsElement(c.Item) {
				add("contract", a.Customer, a.State, c)
			}
		}
		for _, o := range a.Options {
			if tariff.IsElement(o.Item) {
				add("option", a.Customer, a.State, o)
			}
		}
	}
	slices.Sort(facts)
	hash := xxhash.New()
	for _, fact := range facts {
		_, _ = hash.WriteString(fact)
	}
	f.Numbering.Digest(hash)
	return hash.Sum64()
}
