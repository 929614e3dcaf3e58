package radius

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// A Socket replies to each packet from the address that it was sent to. On a machine with several, the
// system might pick another, and a client drops a reply from an address that it did not ask.
type Socket struct {
	*net.UDPConn
	// notes takes what the system says about a packet.
	notes []byte
}

// Listen opens a socket. Only one goroutine may receive from it.
func Listen(address string) (*Socket, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, err
	}
	s := &Socket{UDPConn: conn.(*net.UDPConn), notes: make([]byte, 256)}
	// A socket takes the option of its own family. Where it takes neither, the system picks the address.
	_ = ipv4.NewPacketConn(conn).SetControlMessage(ipv4.FlagDst, true)
	_ = ipv6.NewPacketConn(conn).SetControlMessage(ipv6.FlagDst, true)
	_ = s.SetReadBuffer(4 << 20) // with less, a burst is sent again
	return s, nil
}

// Receive reads a packet. to is nil if the system does not say where it was sent.
func (s *Socket) Receive(packet []byte) (size int, from netip.AddrPort, to net.IP, err error) {
	size, noted, _, from, err := s.ReadMsgUDPAddrPort(packet, s.notes)
	if err != nil {
		return 0, from, nil, err
	}
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	if v4.Parse(s.notes[:noted]) == nil && v4.Dst != nil {
		return size, from, v4.Dst, nil
	}
	if v6.Parse(s.notes[:noted]) == nil {
		to = v6.Dst
	}
	return size, from, to, nil
}

// Reply sends a request its reply. If that fails, the client asks again.
func (s *Socket) Reply(r Request) {
	source := (&ipv6.ControlMessage{Src: r.To}).Marshal()
	if r.To.To4() != nil {
		source = (&ipv4.ControlMessage{Src: r.To}).Marshal()
	}
	if _, _, err := s.WriteMsgUDPAddrPort(r.Reply, source, r.From); err != nil {
		// A broadcast address, for one, cannot be a source.
		_, _ = s.WriteToUDPAddrPort(r.Reply, r.From)
	}
}
