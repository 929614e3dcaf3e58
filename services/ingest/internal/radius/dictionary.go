package radius

import "layeh.com/radius"

// A code names an attribute. Vendor 0 is the standard's.
type code struct {
	vendor uint32
	number radius.Type
}

const (
	cisco = 9
	acme  = 9148
)

type kind int

const (
	text kind = iota
	integer
	ip
)

// dictionary has the attributes that describe a call, under FreeRADIUS's names.
var dictionary = map[code]struct {
	name string
	kind kind
}{
	{0, 1}:  {"User-Name", text},
	{0, 4}:  {"NAS-IP-Address", ip},
	{0, 5}:  {"NAS-Port", integer},
	{0, 30}: {"Called-Station-Id", text},
	{0, 31}: {"Calling-Station-Id", text},
	{0, 32}: {"NAS-Identifier", text},
	{0, 40}: {"Acct-Status-Type", integer},
	{0, 41}: {"Acct-Delay-Time", integer},
	{0, 44}: {"Acct-Session-Id", text},
	{0, 46}: {"Acct-Session-Time", integer},
	{0, 49}: {"Acct-Terminate-Cause", integer},
	{0, 55}: {"Event-Timestamp", integer},
	{0, 87}: {"NAS-Port-Id", text},
	{0, 95}: {"NAS-IPv6-Address", ip},

	// Kamailio and OpenSIPS use numbers that the standard has since given other meanings.
	{0, 101}: {"Sip-Method", integer},
	{0, 102}: {"Sip-Response-Code", integer},
	{0, 104}: {"Sip-To-Tag", text},
	{0, 105}: {"Sip-From-Tag", text},
	{0, 107}: {"Sip-Translated-Request-URI", text},
	{0, 108}: {"Sip-Src-IP", text},
	{0, 227}: {"Sip-Call-Duration", integer},
	{0, 228}: {"Sip-Call-Setuptime", integer},

	{cisco, 1}:  {"Cisco-AVPair", text},
	{cisco, 2}:  {"Cisco-NAS-Port", text},
	{cisco, 23}: {"h323-remote-address", text},
	{cisco, 24}: {"h323-conf-id", text},
	{cisco, 25}: {"h323-setup-time", text},
	{cisco, 26}: {"h323-call-origin", text},
	{cisco, 27}: {"h323-call-type", text},
	{cisco, 28}: {"h323-connect-time", text},
	{cisco, 29}: {"h323-disconnect-time", text},
	{cisco, 30}: {"h323-disconnect-cause", text},
	{cisco, 33}: {"h323-gw-id", text},

	{acme, 41}:  {"Acme-Session-Ingress-Realm", text},
	{acme, 42}:  {"Acme-Session-Egress-Realm", text},
	{acme, 62}:  {"Acme-Disconnect-Cause", integer},
	{acme, 64}:  {"Acme-Primary-Routing-Number", text},
	{acme, 65}:  {"Acme-Originating-Trunk-Group", text},
	{acme, 66}:  {"Acme-Terminating-Trunk-Group", text},
	{acme, 69}:  {"Acme-P-Asserted-ID", text},
	{acme, 134}: {"Acme-Egress-Final-Routing-Number", text},
}
