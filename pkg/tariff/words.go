package tariff

import "slices"

// Direction is which end of a call the company served.
type Direction string

// The directions.
const (
	Originating Direction = "originating"
	Terminating Direction = "terminating"
)

// Service is what the payer bought.
type Service string

// The services. Undetermined calls are shared between access and non-access by factors.
const (
	Access       Service = "access"
	Transit      Service = "transit"
	Local        Service = "local"
	Undetermined Service = "undetermined"
)

// Jurisdiction decides which tariff prices access minutes.
type Jurisdiction string

// The jurisdictions. A call can be Unknown but its minutes cannot; only minutes can be VoIP.
const (
	Interstate Jurisdiction = "interstate"
	Intrastate Jurisdiction = "intrastate"
	VoIP       Jurisdiction = "voip"
	Unknown    Jurisdiction = "unknown"
)

// Owner is whose office it is.
type Owner string

// The owners.
const (
	Company   Owner = "company"
	Affiliate Owner = "affiliate"
	Other     Owner = "other"
)

// Routing is how a call passed between the payer and the end office.
type Routing string

// The routings.
const (
	DirectRouted Routing = "direct"
	TandemRouted Routing = "tandem"
)

// Element is a thing that a tariff prices.
type Element string

// The usage elements.
const (
	TandemSwitching      Element = "tandem_switching"
	Transport            Element = "transport"
	TransportTermination Element = "transport_termination"
	TransportFacility    Element = "transport_facility"
	CommonMultiplexing   Element = "common_multiplexing"
	CommonTrunkPort      Element = "common_trunk_port"
	EndOfficeSwitching   Element = "end_office_switching"
	CarrierCommonLine    Element = "carrier_common_line"
	Interconnection      Element = "interconnection"
	TransitMinute        Element = "transit"
	TollFreeQuery        Element = "toll_free_query"
	LNPQuery             Element = "lnp_query"
	BlockedCall          Element = "blocked_call"
	AffiliateCap         Element = "affiliate_cap"
	// CappedTandemTransport is on invoices only: it replaces the elements that AffiliateCap limits.
	CappedTandemTransport Element = "capped_tandem_transport"
	// LocalTermination prices local minutes, which without it are bill-and-keep.
	LocalTermination Element = "local_termination"
	// HostRemoteFacility and HostRemoteTermination are the transport between a host and its remote office.
	HostRemoteFacility    Element = "host_remote_facility"
	HostRemoteTermination Element = "host_remote_termination"
	// Attempt has no rate. It is the event that a tariff's own elements per attempt are counted on.
	Attempt Element = "attempt"
	// HighestRate is what a minute is re-rated to when the customer strips signalling.
	HighestRate Element = "highest_rate"
)

var usageElements = []Element{
	TandemSwitching, Transport, TransportTermination, TransportFacility, CommonMultiplexing,
	CommonTrunkPort, EndOfficeSwitching, CarrierCommonLine, Interconnection, TransitMinute,
	TollFreeQuery, LNPQuery, BlockedCall, AffiliateCap, LocalTermination, HighestRate,
	HostRemoteFacility, HostRemoteTermination,
}

// IsElement reports whether a name is that of a usage element with a rate.
func IsElement(name string) bool { return slices.Contains(usageElements, Element(name)) }

// Unit is what a built-in element's quantity counts: minute, query or call.
func (e Element) Unit() string {
	switch e {
	case TollFreeQuery, LNPQuery:
		return "query"
	case BlockedCall:
		return "call"
	}
	return "minute"
}

// Timing is the event from which a call's time runs to its release.
type Timing string

// The timings. A blocked call is NotTimed.
const (
	FromSeizure Timing = "seizure"
	FromAnswer  Timing = "answer"
	NotTimed    Timing = "none"
)
