package radius

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"layeh.com/radius"
)

// Why a packet gets no reply. Each is also a metric's label.
var (
	ErrUnknownClient = errors.New("unknown_client")
	ErrMalformed     = errors.New("malformed")
	ErrWrongSecret   = errors.New("wrong_secret")
)

// MaxPacket is the most bytes in a packet.
const MaxPacket = radius.MaxPacketLength

// A Request is an accounting request from a known client, signed with its secret.
type Request struct {
	Client *Client
	From   netip.AddrPort
	// To is the address that it was sent to, if that is known.
	To net.IP
	// Status says that it only asks whether the server is up, and has no Detail.
	Status bool
	// Detail is the request as a record of a detail file.
	Detail []byte
	// Reply is to be sent once the request is stored.
	Reply []byte
}

const (
	headerSize     = 20
	vendorSpecific = 26
	proxyState     = 33
)

// Accept checks a packet that arrived at a time. It keeps none of its bytes.
func (c Clients) Accept(packet []byte, from netip.AddrPort, at time.Time) (Request, error) {
	r := Request{Client: c.Find(from.Addr()), From: from}
	if r.Client == nil {
		return r, ErrUnknownClient
	}
	p, err := radius.Parse(packet, r.Client.Secret)
	if err == nil && p.Code == radius.CodeStatusServer {
		r.Status = true
		r.Reply, err = statusReply(p)
		return r, err
	}
	if err != nil || p.Code != radius.CodeAccountingRequest {
		return r, ErrMalformed
	}
	// Bytes past the stated length are padding.
	if !radius.IsAuthenticRequest(packet[:max(binary.BigEndian.Uint16(packet[2:]), headerSize)], r.Client.Secret) {
		return r, ErrWrongSecret
	}
	reply := p.Response(radius.CodeAccountingResponse)
	r.Detail = fmt.Appendf(nil, "\tTimestamp = %d\n", at.Unix())
	for _, a := range p.Attributes {
		switch {
		case a.Type == proxyState:
			reply.Add(a.Type, a.Attribute) // a proxy needs it back
		case a.Type == vendorSpecific && len(a.Attribute) > 4:
			vendor := binary.BigEndian.Uint32(a.Attribute)
			// A vendor may lay its attributes out otherwise, and then none of them is one that is read.
			inner, _ := radius.ParseAttributes(a.Attribute[4:])
			for _, a := range inner {
				r.Detail = appendAttribute(r.Detail, code{vendor, a.Type}, a.Attribute)
			}
		default:
			r.Detail = appendAttribute(r.Detail, code{0, a.Type}, a.Attribute)
		}
	}
	r.Detail = append(r.Detail, '\n')
	if r.Reply, err = reply.Encode(); err != nil {
		return r, ErrMalformed
	}
	return r, nil
}

func appendAttribute(detail []byte, c code, value []byte) []byte {
	a, known := dictionary[c]
	address, isAddress := netip.AddrFromSlice(value)
	switch {
	case !known && c.vendor == 0:
		return fmt.Appendf(detail, "\tAttr-%d = %q\n", c.number, value)
	case !known:
		return fmt.Appendf(detail, "\tVendor-%d-Attr-%d = %q\n", c.vendor, c.number, value)
	case a.kind == integer && len(value) == 4:
		return fmt.Appendf(detail, "\t%s = %d\n", a.name, binary.BigEndian.Uint32(value))
	case a.kind == ip && isAddress:
		return fmt.Appendf(detail, "\t%s = %s\n", a.name, address)
	}
	return fmt.Appendf(detail, "\t%s = %q\n", a.name, value)
}
