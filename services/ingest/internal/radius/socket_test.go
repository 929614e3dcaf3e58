package radius

import (
	"net"
	"runtime"
	"testing"
	"time"
)

func TestReplyComesFromTheAddressThatWasAsked(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux answers on every loopback address")
	}
	s, err := Listen(":0")
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	// A connected socket takes a reply only from where it sent, and the system would answer from 127.0.0.1.
	client, err := net.DialUDP("udp4", nil, &net.UDPAddr{IP: net.IPv4(127, 0, 0, 2), Port: s.LocalAddr().(*net.UDPAddr).Port})
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	if _, err := client.Write([]byte("ask")); err != nil {
		t.Fatal(err)
	}
	packet := make([]byte, MaxPacket)
	_, from, to, err := s.Receive(packet)
	if err != nil {
		t.Fatal(err)
	}
	s.Reply(Request{From: from, To: to, Reply: []byte("answer")})
	_ = client.SetReadDeadline(time.Now().Add(10 * time.Second))
	if n, err := client.Read(packet); err != nil || string(packet[:n]) != "answer" {
		t.Errorf("the client got %q, %v", packet[:n], err)
	}
}
