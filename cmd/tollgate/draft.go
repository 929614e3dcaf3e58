package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/calendar"
)

func draftCommand() *cobra.Command {
	var config string
	var out output
	var period calendar.Period
	var rerateFirst bool
	cmd := &cobra.Command{
		Use:   "draft --config DIR --data DIR --period MONTH --out DIR",
		Short: "Write a month's bill as it stands",
		Long: `Waits until all that was accepted has been stored, and writes the same files as 'tollgate bill'.
The invoices also have each account's balance, late fees, and adjustments to the months already issued.
It refuses if some calls of those months, or of this one, were rated under an earlier carrier folder.`,
		Example: `  tollgate invoice draft --config carrier --data data --period 2024-03 --out march`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	outFlag(cmd, &out)
	rerateFlag(cmd, &rerateFirst)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := attachToDraft(cmd, engines, config, period, rerateFirst, out)
		if err != nil {
			return err
		}
		defer a.Close()
		return writeDraft(cmd, a, period, out, true)
	}
	return cmd
}

// attachToDraft is attach for a command that works a month's invoices out. Close the App when done.
func attachToDraft(cmd *cobra.Command, engines *engineFlags, config string, month calendar.Period, rerateFirst bool, out output) (*app.App, error) {
	a, err := engines.attach(cmd, config)
	if err != nil {
		return nil, err
	}
	if err = out.prepare(); err == nil && rerateFirst {
		err = rerateOpenMonths(cmd, a, month)
	}
	if err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

// settle waits for the pipeline, and warns of any records that are absent.
func settle(cmd *cobra.Command, a *app.App) (absent app.Absent, err error) {
	stop := progress.Spin(cmd.ErrOrStderr(), "Waiting until every call is stored")
	absent, err = a.Settle(cmd.Context())
	stop()
	for _, l := range absent.Lost {
		fmt.Fprintf(cmd.ErrOrStderr(), "warning: %d records of %s were accepted but never stored; send it again, then run 'tollgate reconcile --acknowledge'\n", l.Missing, l.Source)
	}
	for _, file := range absent.Unreadable {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning: a watched file is not in the bill:", file)
	}
	return absent, err
}

// writeDraft carries each account forward from its issued invoices, if the store is one that keeps them.
func writeDraft(cmd *cobra.Command, a *app.App, period calendar.Period, out output, carry bool) error {
	absent, err := settle(cmd, a)
	if err != nil {
		return err
	}
	folder := a.Folder.Current()
	d, err := billing.Make(cmd.Context(), a.Store, folder, period)
	if err == nil && carry {
		err = d.Carry(cmd.Context())
	}
	if err != nil {
		return err
	}
	invoices, err := d.Write(cmd.Context(), out.dir)
	if err != nil {
		return err
	}
	printWarnings(cmd.ErrOrStderr(), slices.Concat(folder.Warnings, d.Warnings()))
	d.Report(cmd.OutOrStdout(), out.dir, invoices)
	if err := out.writeCalls(cmd, a, period, d.Invoices); err != nil {
		return err
	}
	if d.NeedsAttention() || absent.Any() {
		return errAttention
	}
	return nil
}
