package embedded

import (
	"context"
	"errors"
	"io"
	"net"
)

// A door lets the broker's clients in: those of other processes by its port, and those of this one by a pipe.
// A pipe copies a message once, where loopback copies it twice and wakes the kernel for it.
type door struct {
	net.Listener
	arrivals chan net.Conn
	// shut is closed once the port is.
	shut chan struct{}
}

func (d *door) open(network, address string) (_ net.Listener, err error) {
	if d.Listener, err = net.Listen(network, address); err != nil {
		return nil, err
	}
	d.arrivals, d.shut = make(chan net.Conn), make(chan struct{})
	go func() {
		defer close(d.shut)
		for {
			conn, err := d.Listener.Accept()
			if err != nil {
				return
			}
			d.arrivals <- conn
		}
	}()
	return d, nil
}

func (d *door) Accept() (net.Conn, error) {
	select {
	case conn := <-d.arrivals:
		return conn, nil
	case <-d.shut:
		return nil, net.ErrClosed
	}
}

func (d *door) dial(ctx context.Context, _, _ string) (net.Conn, error) {
	client, broker := net.Pipe()
	select {
	case d.arrivals <- broker:
		return pipeEnd{client}, nil
	case <-d.shut:
		return nil, net.ErrClosed
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// A pipeEnd fails as a socket does, so that its client knows to try again.
type pipeEnd struct{ net.Conn }

func (p pipeEnd) Read(b []byte) (int, error)  { return asSocket(p.Conn.Read(b)) }
func (p pipeEnd) Write(b []byte) (int, error) { return asSocket(p.Conn.Write(b)) }

func asSocket(n int, err error) (int, error) {
	if errors.Is(err, io.ErrClosedPipe) {
		return n, &net.OpError{Op: "use", Net: "pipe", Err: net.ErrClosed}
	}
	return n, err
}
