package app

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"

	"tollgate.example/tollgate/internal/access"
)

func (o ServeOptions) url(listener net.Listener) string {
	if o.TLS != nil {
		return "https://" + listener.Addr().String()
	}
	return "http://" + listener.Addr().String()
}

// serveHTTP answers every service's routes, under the access rules, until ctx ends.
func (a *App) serveHTTP(ctx context.Context, listener net.Listener, options ServeOptions) error {
	server := &http.Server{
		Handler: options.Access.Guard(a.Routes), TLSConfig: options.TLS,
		// A handler that takes a long body moves the deadline as the body comes.
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(a.Log.Handler(), slog.LevelWarn),
	}
	if options.TLS == nil && !access.Loopback(options.Listen) {
		a.Log.Warn("tokens and calls cross the network unencrypted; give --tls-cert and --tls-key, unless a proxy adds TLS")
	}
	failed := make(chan error, 1)
	go func() {
		if options.TLS != nil {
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
