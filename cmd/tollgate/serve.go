package main

import (
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
)

// deploymentCommands run a deployment, and look after it.
func deploymentCommands() []*cobra.Command {
	return []*cobra.Command{serveCommand(), doctorCommand(), backupCommand(), restoreCommand(), engineCommand()}
}

func serveCommand() *cobra.Command {
	var config string
	var options app.ServeOptions
	var jsonLog bool
	cmd := &cobra.Command{
		Use:   "serve --config DIR --data DIR",
		Short: "Run the services, and take calls as they come",
		Long: `Takes call records as they come, serves the console and raises alerts, until it is stopped.
It runs its own Kafka and ClickHouse under --data, unless you name yours with --kafka and --clickhouse.
The carrier folder is read again after each edit.`,
		Example: `  tollgate serve --config carrier --data data
  tollgate serve --config carrier --kafka kafka:9092 --clickhouse clickhouse://tollgate@db:9000 --services classifier,rater`,
		Args: cobra.NoArgs,
	}
	engines, flags := addEngineFlags(cmd), cmd.Flags()
	configFlag(cmd, &config)
	tokens := addTokenFlags(cmd)
	addIngestFlags(flags, &options.Ingest)
	flags.StringVar(&options.HTTP.Listen, "listen", "127.0.0.1:8080", "the `address` for HTTP; any but loopback needs tokens")
	flags.StringSliceVar(&options.Services, "services", app.ServiceNames(), "the `services` to run, or none for the embedded engines alone")
	flags.IntVar(&options.Aggregator.KeepMonths, "retention-months", 60, "delete call detail after this many months; 0 keeps it for ever")
	flags.DurationVar(&options.Aggregator.Gather, "insert-wait", 400*time.Millisecond, "how long to gather calls into one insert; a shorter wait gives ClickHouse more work")
	flags.DurationVar(&engines.options.Kafka.SessionTimeout, "kafka-session-timeout", 10*time.Second, "how long a dead copy of a service keeps its partitions")
	flags.StringVar(&options.Monitor.Webhook, "webhook", "", "post each alert to this `URL`; if it is a secret, set TOLLGATE_WEBHOOK instead")
	flags.StringVar(&options.RADIUS.Listen, "radius-listen", "", "the UDP `address` for RADIUS accounting, such as :1813")
	flags.StringVar(&options.RADIUS.Clients, "radius-clients", "", "a CSV `file` of the RADIUS clients: address, secret, switch")
	cmd.MarkFlagsRequiredTogether("radius-listen", "radius-clients")
	flags.BoolVar(&jsonLog, "log-json", false, "log JSON, not text")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if options.Options, err = engines.resolve(cmd, config); err != nil {
			return err
		}
		if err := tokens.resolve(&options); err != nil {
			return err
		}
		if err := options.Check(); err != nil {
			return usageError{err}
		}
		options.Aggregator.Totals = true
		options.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		if jsonLog {
			options.Log = slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil))
		}
		if err := app.Serve(cmd.Context(), options); cmd.Context().Err() == nil {
			return err
		}
		return nil // it was asked to stop
	}
	return cmd
}
