package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/platform/httpserver"
)

// tokenFlags say who may use the HTTP port.
type tokenFlags struct{ sendFile, readFile, operateFile, cert, key string }

func addTokenFlags(cmd *cobra.Command) *tokenFlags {
	a, flags := &tokenFlags{}, cmd.Flags()
	flags.StringVar(&a.sendFile, "send-token-file", "", "`file` of the tokens that may post records, one a line, or set TOLLGATE_SEND_TOKEN")
	flags.StringVar(&a.readFile, "read-token-file", "", "`file` of the tokens that may read pages and metrics, one a line, or set TOLLGATE_READ_TOKEN")
	flags.StringVar(&a.operateFile, "operate-token-file", "",
		"`file` of the tokens that may upload, withdraw, issue and void in the console, one a line, or set TOLLGATE_OPERATE_TOKEN")
	flags.StringVar(&a.cert, "tls-cert", "", "serve HTTPS with the certificate chain in this PEM `file`")
	flags.StringVar(&a.key, "tls-key", "", "PEM `file` of that certificate's key")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return a
}

func (a *tokenFlags) resolve(options *app.ServeOptions) (err error) {
	if options.HTTP.Tokens.Send, err = readTokens("TOLLGATE_SEND_TOKEN", a.sendFile); err != nil {
		return err
	}
	if options.HTTP.Tokens.Read, err = readTokens("TOLLGATE_READ_TOKEN", a.readFile); err != nil {
		return err
	}
	if options.HTTP.Tokens.Operate, err = readTokens("TOLLGATE_OPERATE_TOKEN", a.operateFile); err != nil {
		return err
	}
	if a.cert != "" {
		options.HTTP.TLS, err = httpserver.TLS(a.cert, a.key)
	}
	return err
}

func readTokens(variable, file string) (list []string, err error) {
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
