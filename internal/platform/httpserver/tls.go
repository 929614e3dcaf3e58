package httpserver

import (
	"crypto/tls"
	"fmt"
	"sync"
	"time"
)

// TLS returns a server's settings. The files are read again as connections come, so that a renewed
// certificate needs no restart. While they do not make a pair, the last that did stays in use.
func TLS(certFile, keyFile string) (*tls.Config, error) {
	pair, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("reading the certificate %s and its key %s: %w", certFile, keyFile, err)
	}
	var mu sync.Mutex
	current, read := &pair, time.Now()
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(read) > time.Second {
			read = time.Now()
			if renewed, err := tls.LoadX509KeyPair(certFile, keyFile); err == nil {
				current = &renewed
			}
		}
		return current, nil
	}}, nil
}
