package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing/reconcile"
	"tollgate.example/tollgate/pkg/calendar"
)

// callCommands bring calls in, and account for them.
func callCommands() []*cobra.Command {
	return []*cobra.Command{sendCommand(), loadsCommand(), withdrawCommand(), dismissCommand(), settleCommand(), reconcileCommand()}
}

func reconcileCommand() *cobra.Command {
	var config, table, reason string
	var acknowledge bool
	var period calendar.Period
	cmd := &cobra.Command{
		Use:   "reconcile --config DIR --data DIR [--period MONTH]",
		Short: "Show what was read, and where each record ended",
		Long: `Counts the records that were read, and what became of them: billed, held, duplicate and so on.
It has one table by source, and one by switch and day.
It points out silent switches, and hours with no records. Without --period it covers all that is stored.

Exit status 3 means that some records were accepted and are not in the store, or a watched file cannot be read.`,
		Example: `  tollgate reconcile --config carrier --data data --period 2024-03
  tollgate reconcile --config carrier --data data --csv day > days.csv`,
		Args: cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	optionalPeriodFlag(cmd, &period)
	cmd.Flags().StringVar(&table, "csv", "", "print one `table` as CSV: "+strings.Join(reconcile.Tables, ", "))
	cmd.Flags().BoolVar(&acknowledge, "acknowledge", false, "stop reporting the missing records and unreadable files that it lists")
	cmd.Flags().StringVar(&reason, "reason", "no reason was given", "with --acknowledge, the `text` to keep as the reason")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if table != "" && !slices.Contains(reconcile.Tables, table) {
			return usagef("--csv takes one of %s", strings.Join(reconcile.Tables, ", "))
		}
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		report, err := reconcile.Make(cmd.Context(), a.Books(), period)
		if err != nil {
			return err
		}
		absent := report.Absent
		printWarnings(cmd.ErrOrStderr(), absent.Warnings())
		if table != "" {
			err = report.WriteCSV(cmd.OutOrStdout(), table)
		} else {
			err = report.Print(cmd.OutOrStdout())
		}
		if err == nil && acknowledge {
			return a.Books().Acknowledge(cmd.Context(), absent, reason)
		}
		if err == nil && absent.Any() {
			return errAttention
		}
		return err
	}
	return cmd
}
