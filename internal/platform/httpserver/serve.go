// Package httpserver runs the HTTP port: who may use it, and how other sites' pages are kept away.
package httpserver

import (
	"context"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"time"
)

// Config says where to listen, and whom to answer.
type Config struct {
	Listen string
	Tokens Tokens
	TLS    *tls.Config
}

// URL returns the address that a listener is reached at.
func (c Config) URL(listener net.Listener) string {
	if c.TLS != nil {
		return "https://" + listener.Addr().String()
	}
	return "http://" + listener.Addr().String()
}

// Serve answers the routes, to those who hold the tokens, until ctx ends.
func (c Config) Serve(ctx context.Context, listener net.Listener, routes http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler: c.Tokens.Guard(routes), TLSConfig: c.TLS,
		// A handler that takes a long body moves the deadline as the body comes.
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	if c.TLS == nil && !Loopback(c.Listen) {
		log.Warn("tokens and calls cross the network unencrypted; give --tls-cert and --tls-key, unless a proxy adds TLS")
	}
	failed := make(chan error, 1)
	go func() {
		if c.TLS != nil {
			failed <- server.ServeTLS(lingering{listener}, "", "")
		} else {
			failed <- server.Serve(lingering{listener})
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	finishing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	if server.Shutdown(finishing) != nil {
		// Those still sending were never told that their records were taken.
		return server.Close()
	}
	return nil
}
