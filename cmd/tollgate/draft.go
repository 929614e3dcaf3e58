package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/app"
	"tollgate.example/tollgate/internal/draft"
	"tollgate.example/tollgate/internal/progress"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
)

func draftCommand() *cobra.Command {
	var config, out string
	var period calendar.Period
	var rerateFirst bool
	cmd := &cobra.Command{
		Use:   "draft --config DIR --data DIR --period MONTH --out DIR",
		Short: "Write a month's bill as it stands",
		Long: `Waits until all that was accepted has been stored, and writes the same files as 'tollgate bill'.
It refuses if some of the month's calls were rated under an earlier carrier folder.`,
		Example: `  tollgate invoice draft --config carrier --data data --period 2024-03 --out march`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	outFlag(cmd, &out)
	cmd.Flags().BoolVar(&rerateFirst, "rerate", false, "run 'tollgate rerate' first")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		if rerateFirst {
			if err := reratePeriod(cmd, a, period); err != nil {
				return err
			}
		}
		return writeDraft(cmd, a, period, out)
	}
	return cmd
}

func outFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "out", "", "the `folder` to write to")
	require(cmd, "out")
}

// settle waits for the pipeline, and warns of any records that it lost.
func settle(cmd *cobra.Command, a *app.App) (lost []store.Shortfall, err error) {
	stop := progress.Spin(cmd.ErrOrStderr(), "Waiting until every call is stored")
	lost, err = a.Settle(cmd.Context())
	stop()
	for _, l := range lost {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %d records of %s were accepted but never stored; send it again, then run 'tollgate reconcile --acknowledge'\n", l.Missing, l.Source)
	}
	return lost, err
}

func writeDraft(cmd *cobra.Command, a *app.App, period calendar.Period, out string) error {
	lost, err := settle(cmd, a)
	if err != nil {
		return err
	}
	folder := a.Folder.Current()
	d, err := draft.Make(cmd.Context(), a.Store, folder, period)
	if err != nil {
		return err
	}
	invoices, err := d.Write(cmd.Context(), out)
	if err != nil {
		return err
	}
	printWarnings(cmd.ErrOrStderr(), folder.Warnings)
	d.Report(cmd.OutOrStdout(), out, invoices)
	if d.NeedsAttention() || len(lost) > 0 {
		return errAttention
	}
	return nil
}
