package classify

import (
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

// Outcome is the state that a call ends in, if it is in the period being billed.
type Outcome string

// The outcomes.
const (
	Billed      Outcome = "billed"
	NotBillable Outcome = "not_billable"
	Held        Outcome = "held"
)

// Hold is why a call cannot be billed until someone acts.
type Hold string

// The holds, in the order they are tested.
const (
	TooLong        Hold = "too_long"
	UnknownSwitch  Hold = "unknown_switch"
	UnknownIngress Hold = "unknown_ingress"
	UnknownEgress  Hold = "unknown_egress"
	UnknownCIC     Hold = "unknown_cic"
	NoCarrier      Hold = "toll_call_with_no_carrier"
	NoEndOffice    Hold = "no_end_office"
	NoStateTariff  Hold = "no_state_tariff"
)

// MTA says whether a call stayed in one Major Trading Area. It is empty unless both are known.
type MTA string

// The MTA labels.
const (
	IntraMTA MTA = "intraMTA"
	InterMTA MTA = "interMTA"
)

// A Class is all that billing needs to know about a call but its times. Many calls share one.
// It is stored as JSON, so the names in the tags never change.
type Class struct {
	Outcome Outcome `json:"outcome"`
	Hold    Hold    `json:"hold,omitempty"`

	Payer     string       `json:"payer,omitempty"`
	PayerKind carrier.Kind `json:"payer_kind,omitempty"`
	State     string       `json:"state,omitempty"`
	// PayerGroup is the payer's trunk group. To keep classes few, it is set only where a factor names that group.
	PayerGroup Group `json:"payer_group,omitzero"`

	Direction    tariff.Direction    `json:"direction,omitempty"`
	Service      tariff.Service      `json:"service,omitempty"`
	Jurisdiction tariff.Jurisdiction `json:"jurisdiction,omitempty"`
	TollFree     bool                `json:"toll_free,omitempty"`
	MTA          MTA                 `json:"mta,omitempty"`
	VoIP         bool                `json:"voip,omitempty"`

	EndOffice string       `json:"end_office,omitempty"`
	Owner     tariff.Owner `json:"owner,omitempty"`
	ILECArea  string       `json:"ilec_area,omitempty"`
	// TandemOwner is empty unless a tandem recorded the call.
	TandemOwner tariff.Owner `json:"tandem_owner,omitempty"`
	Link        Link         `json:"link,omitzero"`
	// Zone is the end office's rate zone.
	Zone string `json:"zone,omitempty"`
	// Remote is the link from a host to the end office, if that is a remote one.
	Remote Link `json:"remote,omitzero"`
	// NonCarrier says that the side which the company served is a customer that is not a carrier.
	NonCarrier bool `json:"non_carrier,omitempty"`

	// ServiceCode marks a call that is not billable only because the state tariff leaves out service codes.
	// The rest of its class is filled in, as an earlier reading of the tariff bills it.
	ServiceCode bool `json:"service_code,omitempty"`
	// Unidentified marks a call that came from another company's tandem with no CIC, and is not known to be local.
	Unidentified bool `json:"unidentified,omitempty"`

	Blocked bool `json:"blocked,omitempty"`
	// Overflow is the customer's trunk group that a billed call found full.
	Overflow Group `json:"overflow,omitzero"`
}

// A Link is the trunk group between tandem and end office, or between host and remote. The zero Link is none.
type Link struct {
	Miles          int64  `json:"miles"`
	BillingPercent string `json:"billing_percent"` // a decimal
	Intermediate   bool   `json:"intermediate,omitempty"`
}

// A Group names a trunk group.
type Group struct {
	Switch string `json:"switch"`
	ID     string `json:"id"`
}

// NonAccess returns the service of the call's minutes that are not access.
func (c *Class) NonAccess() tariff.Service {
	if c.Owner == tariff.Company {
		return tariff.Local
	}
	return tariff.Transit
}

// Routing says whether the call passed a tandem, the company's or another's.
func (c *Class) Routing() tariff.Routing {
	if c.TandemOwner != "" || c.Link != (Link{}) {
		return tariff.TandemRouted
	}
	return tariff.DirectRouted
}

// Why says in words why a call of this class is held, and what to do.
func (c *Class) Why(r *cdr.Record) (problem, fix string) {
	unknownGroup := func(side carrier.Side, name string) (string, string) {
		return fmt.Sprintf("%s %s is not a trunk group of %s", side, fault.Quote(name), r.Switch),
			"add it to trunk_groups.csv, or map it in peers.csv"
	}
	switch c.Hold {
	case TooLong:
		lasted := (time.Duration(r.ReleasedAt-r.SeizedAt) * time.Millisecond).Truncate(time.Second)
		return fmt.Sprintf("it lasted %s, which is too long to bill unchecked", lasted),
			"if the trunk hung, correct the record ('tollgate send --replace'); if the call is real, raise calls.hold_after or use 'tollgate settle'"
	case UnknownSwitch:
		return "switch " + fault.Quote(r.Switch) + " is not known", "add it to offices.csv"
	case UnknownIngress:
		return unknownGroup(carrier.Ingress, r.Ingress)
	case UnknownEgress:
		return unknownGroup(carrier.Egress, r.Egress)
	case UnknownCIC:
		return "no customer has CIC " + fault.Quote(r.CIC), "add it to a customer's cics in customers.csv"
	case NoCarrier:
		return "it is a toll call with no carrier", "name the customer of its trunk group in trunk_groups.csv, or have the switch record the CIC"
	case NoEndOffice:
		return c.Payer + " owes for it, but it has no end office", "give the other trunk group an end office as its far_end in trunk_groups.csv"
	case NoStateTariff:
		return "the company has no tariff in " + c.State, "name one under tariffs in tollgate.yaml"
	}
	return "", ""
}
