package httpserver

import (
	"io"
	"net"
	"sync"
	"time"
)

const lingerTime = 5 * time.Second

// lingering makes connections that throw away what still comes for a while after Close. Many clients
// send all of a body before they read, and would otherwise get a reset in place of their 413 or 503.
type lingering struct{ net.Listener }

func (l lingering) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		return &lingeringConn{TCPConn: tcp}, err
	}
	return conn, err
}

type lingeringConn struct {
	*net.TCPConn
	once sync.Once
}

func (c *lingeringConn) Close() error {
	c.once.Do(func() {
		// Each of these fails only when the peer has gone, which is what is waited for.
		_, _ = c.CloseWrite(), c.SetReadDeadline(time.Time{})
		limit := time.AfterFunc(lingerTime, func() { _ = c.TCPConn.Close() })
		go func() {
			_, _ = io.Copy(io.Discard, c.TCPConn)
			limit.Reset(0)
		}()
	})
	return nil
}
