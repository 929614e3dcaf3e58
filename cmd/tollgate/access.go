package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/access"
	"tollgate.example/tollgate/internal/app"
)

// accessFlags say who may use the HTTP port.
type accessFlags struct{ sendFile, readFile, cert, key string }

func addAccessFlags(cmd *cobra.Command) *accessFlags {
	a, flags := &accessFlags{}, cmd.Flags()
	flags.StringVar(&a.sendFile, "send-token-file", "", "`file` of the tokens that may post records, one a line, or set TOLLGATE_SEND_TOKEN")
	flags.StringVar(&a.readFile, "read-token-file", "", "`file` of the tokens that may read pages and metrics, one a line, or set TOLLGATE_READ_TOKEN")
	flags.StringVar(&a.cert, "tls-cert", "", "serve HTTPS with the certificate chain in this PEM `file`")
	flags.StringVar(&a.key, "tls-key", "", "PEM `file` of that certificate's key")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return a
}

func (a *accessFlags) resolve(options *app.ServeOptions) (err error) {
	if options.Access.Send, err = tokens("TOLLGATE_SEND_TOKEN", a.sendFile); err != nil {
		return err
	}
	if options.Access.Read, err = tokens("TOLLGATE_READ_TOKEN", a.readFile); err != nil {
		return err
	}
	if a.cert != "" {
		options.TLS, err = access.TLS(a.cert, a.key)
	}
	return err
}

func tokens(variable, file string) (list []string, err error) {
	text, err := secret(variable, file)
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			list = append(list, line)
		}
	}
	if err == nil && file != "" && len(list) == 0 {
		err = fmt.Errorf("%s holds no token; make one with 'openssl rand -hex 24'", file)
	}
	return list, err
}
