package main

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/tools/demo"
	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/services/aggregator"
)

func demoCommand() *cobra.Command {
	var calls int64
	options := app.ServeOptions{Services: app.ServiceNames(), Aggregator: aggregator.Config{Gather: 400 * time.Millisecond, Totals: true}}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Open the console on a made-up carrier, with history and live calls",
		Long: `Serves a made-up carrier from a temporary folder, which is removed at the end. Four months are invoiced
and mostly paid, last month waits to be closed, and live calls keep coming, with one trunk group overflowing.
It makes up an operate token and prints it, unless you give your own.`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringVar(&options.HTTP.Listen, "listen", "127.0.0.1:8080", "the `address` for HTTP; any but loopback needs tokens")
	tokens := addTokenFlags(cmd)
	options.Ingest.HTTP = defaultHTTPLimits
	cmd.Flags().Int64Var(&calls, "calls", 0, "about how many calls of history to make (default: as many as the trunks carry with little blocking)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if calls < 0 || calls > simulate.MaxRecords {
			return usagef("--calls must be from 1 to %d", simulate.MaxRecords)
		}
		dir, err := os.MkdirTemp("", "tollgate-demo-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir)
		config := filepath.Join(dir, "carrier")
		if err := demo.WriteFolder(config, time.Now()); err != nil {
			return err
		}
		if options.Options, err = baseOptions(cmd, config); err != nil {
			return err
		}
		options.Data = filepath.Join(dir, "data")
		options.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelError}))
		if err := tokens.resolve(&options); err != nil {
			return err
		}
		operate := "sign in with your operate token."
		if tokens := &options.HTTP.Tokens; len(tokens.Operate) == 0 {
			tokens.Operate = []string{rand.Text()}
			operate = "sign in with this operate token:\n  TOLLGATE_OPERATE_TOKEN=" + tokens.Operate[0]
		}
		if err := options.Check(); err != nil {
			return usageError{err}
		}
		err = app.Demo(cmd.Context(), options, calls, func(url string) {
			fmt.Fprintf(cmd.OutOrStdout(), `The console is at %[1]s

To upload calls and close last month there, %[4]s

To use other commands beside it, in another terminal:
  export TOLLGATE_CONFIG=%[2]s TOLLGATE_DATA=%[3]s
  tollgate sql "SHOW TABLES"
  tollgate blocking status
  curl --data-binary @calls.csv %[1]s/v1/cdrs

You may edit that carrier folder. Ctrl-C stops the demo and removes it all.
`, url, config, options.Data, operate)
		})
		if cmd.Context().Err() != nil {
			return nil // it was asked to stop
		}
		return err
	}
	return cmd
}
