package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/platform/embedded"
)

func engineCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "engine",
		Short: "Fetch the embedded ClickHouse engine if need be, and print its path",
		Long: `Prints the path of the embedded ClickHouse engine, and first fetches it with npm if there is none.
For a machine with no network, copy that file beside the tollgate binary, or name it in TOLLGATE_ENGINE.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			path, err := embedded.Engine(cmd.Context(), cmd.ErrOrStderr())
			if err == nil {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), path)
			}
			return err
		},
	}
}
