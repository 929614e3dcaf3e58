package radius

import (
	"crypto/hmac"
	"crypto/md5"
	"errors"
	"net/netip"
	"strings"
	"testing"
	"time"

	"layeh.com/radius"
)

var (
	clients = Clients{{Network: netip.MustParsePrefix("192.0.2.0/24"), Secret: []byte("secret")}}
	sender  = netip.MustParseAddrPort("[::ffff:192.0.2.7]:1000")
)

// signed makes a request of encoded attributes, or nil.
func signed(secret string, attributes []byte) []byte {
	p := radius.New(radius.CodeAccountingRequest, []byte(secret))
	p.Attributes, _ = radius.ParseAttributes(attributes)
	packet, _ := p.Encode()
	return packet
}

const stop = "\x28\x06\x00\x00\x00\x02" + "\x2c\x05a\nb" + "\x1a\x0b\x00\x00\x00\x09\x01\x05k=v"

func TestAccept(t *testing.T) {
	good := signed("secret", []byte(stop))
	r, err := clients.Accept(append(good, "padding"...), sender, time.Unix(5, 0))
	const want = "\tTimestamp = 5\n\tAcct-Status-Type = 2\n\tAcct-Session-Id = \"a\\nb\"\n\tCisco-AVPair = \"k=v\"\n\n"
	if err != nil || string(r.Detail) != want || !radius.IsAuthenticResponse(r.Reply, good, []byte("secret")) {
		t.Errorf("got %q, %v", r.Detail, err)
	}
	for want, c := range map[error]struct {
		packet []byte
		from   netip.AddrPort
	}{
		ErrUnknownClient: {good, netip.MustParseAddrPort("198.51.100.1:1000")},
		ErrWrongSecret:   {signed("other", []byte(stop)), sender},
		ErrMalformed:     {good[:len(good)-1], sender},
	} {
		if r, err := clients.Accept(c.packet, c.from, time.Unix(5, 0)); !errors.Is(err, want) || r.Reply != nil {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func FuzzAccept(f *testing.F) {
	f.Add([]byte(stop))
	f.Add(signed("secret", []byte(stop)))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, packet := range [][]byte{data, signed("secret", data)} {
			if r, err := clients.Accept(packet, sender, time.Unix(5, 0)); err == nil && strings.Count(string(r.Detail), "\n\n") != 1 {
				t.Errorf("one request became %q", r.Detail)
			}
		}
	})
}

func TestStatusServer(t *testing.T) {
	status := func(secret string) []byte {
		packet := append([]byte("\x0c\x07\x00\x26sixteen at random"[:20]+"\x50\x12"), make([]byte, md5.Size)...)
		mac := hmac.New(md5.New, []byte(secret))
		mac.Write(packet)
		return mac.Sum(packet[:22])
	}
	r, err := clients.Accept(status("secret"), sender, time.Unix(5, 0))
	if err != nil || !r.Status || r.Detail != nil || !radius.IsAuthenticResponse(r.Reply, status("secret"), []byte("secret")) {
		t.Errorf("got %+v, %v", r, err)
	}
	for want, packet := range map[error][]byte{ErrWrongSecret: status("other"), ErrMalformed: []byte("\x0c\x07\x00\x14sixteen at random")} {
		if r, err := clients.Accept(packet, sender, time.Unix(5, 0)); !errors.Is(err, want) || r.Reply != nil {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
