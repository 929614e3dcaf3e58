package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/store"
)

func backupCommand() *cobra.Command {
	var config, out string
	cmd := &cobra.Command{
		Use:   "backup --config DIR --data DIR --out FILE",
		Short: "Copy the embedded database into one file",
		Long: `Waits until all that was accepted has been stored, and copies the calls, receipts and issued
invoices into one file. It works beside a running serve. The carrier folder is not in it.`,
		Example: `  tollgate backup --config carrier --data data --out tollgate-2024-04-01.tar`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	cmd.Flags().StringVar(&out, "out", "", "the `file` to write")
	require(cmd, "data", "out")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if engines.clickHouse != "" {
			return usagef("a ClickHouse of your own is backed up with its BACKUP statement; see docs/clusters.md")
		}
		if _, err := os.Lstat(out); err == nil {
			return fmt.Errorf("%s is there already; name a new file", out)
		}
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		if err := a.Backup(cmd.Context(), out); err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. Keep a copy of %s with it.\n", out, config)
		return err
	}
	return cmd
}

func restoreCommand() *cobra.Command {
	var data string
	cmd := &cobra.Command{
		Use:     "restore --data DIR FILE",
		Short:   "Make a new data folder from a backup",
		Example: `  tollgate restore --data data tollgate-2024-04-01.tar`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := baseOptions(cmd, "")
			if err != nil {
				return err
			}
			options.Data = data
			var calls int64
			var numbering string
			err = app.Restore(cmd.Context(), options, args[0], func(db *store.Store) (err error) {
				if calls, err = db.StoredCalls(cmd.Context()); err == nil {
					numbering, err = billing.NumberingAdvice(cmd.Context(), db)
				}
				return err
			})
			if err != nil {
				return err
			}
			const restored = "Restored %d calls into %s. Send again what came after the backup; repeats are harmless.\n%s\n"
			_, err = fmt.Fprintf(cmd.OutOrStdout(), restored, calls, data, numbering)
			return err
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the new data `folder`")
	require(cmd, "data")
	return cmd
}
