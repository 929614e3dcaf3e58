package main

import (
	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/tools/doctor"
)

// secretFlags name the files that only Tollgate should be able to read.
var secretFlags = []string{
	"kafka-password-file", "kafka-key", "clickhouse-password-file",
	"send-token-file", "read-token-file", "operate-token-file", "tls-key", "radius-clients",
}

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor --data DIR",
		Short: "Check a deployment, and say how to mend it",
		Long: `Checks the processor, the disk, who can read the secrets, ClickHouse's version, grants and replicas,
and the topics' settings. It then sends a message through every service, which leaves no call behind.
Give it the settings that serve has. Exit status 3 means that it found a problem.`,
		Example: `  tollgate doctor --config carrier --data data
  tollgate doctor --kafka kafka:9092 --clickhouse clickhouse://tollgate@db:9000`,
		Args: cobra.NoArgs,
	}
	engines, flags := addEngineFlags(cmd), cmd.Flags()
	addTokenFlags(cmd)
	flags.String("radius-clients", "", "the `file` of RADIUS clients that serve is given")
	config := flags.String("config", "", "the carrier `folder`, for the round trip where no serve is running")
	thorough := flags.Bool("thorough", false, "read every table through, and set aside any part that is damaged")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := engines.requireBoth(); err != nil {
			return err
		}
		options, err := engines.resolve(cmd, *config)
		if err != nil {
			return err
		}
		var secrets []string
		for _, name := range secretFlags {
			if file := flags.Lookup(name).Value.String(); file != "" {
				secrets = append(secrets, file)
			}
		}
		d := &doctor.Doctor{Out: cmd.OutOrStdout()}
		app.Examine(cmd.Context(), options, d, secrets, *thorough)
		if d.Problems > 0 && cmd.Context().Err() == nil {
			return errAttention
		}
		return cmd.Context().Err()
	}
	return cmd
}
