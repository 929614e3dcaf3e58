package main

import (
	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/pkg/calendar"
)

func draftCommand() *cobra.Command {
	var config string
	var period calendar.Period
	cmd := &cobra.Command{
		Use:   "draft --config DIR --data DIR --period MONTH --out DIR",
		Short: "Write a month's bill as it stands",
		Long: `Waits until all that was accepted has been stored, and writes the same files as 'tollgate bill'.
The invoices also have each account's balance, late fees, and adjustments to the months already issued.
If the carrier folder was edited since some calls were stored, it first brings those calls up to date.`,
		Example: `  tollgate invoice draft --config carrier --data data --period 2024-03 --out march`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	out := outputFlags(cmd)
	require(cmd, "out")
	rerateFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := attachToDraft(cmd, engines, config, out)
		if err != nil {
			return err
		}
		defer a.Close()
		return printDraft(cmd, a.Books(), period, out)
	}
	return cmd
}

// attachToDraft is attach for a command that works a month's invoices out. Close the App when done.
func attachToDraft(cmd *cobra.Command, engines *engineFlags, config string, out *export.Output) (*app.App, error) {
	a, err := engines.attach(cmd, config)
	if err != nil {
		return nil, err
	}
	if err := out.Prepare(); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func printDraft(cmd *cobra.Command, books *billing.Books, month calendar.Period, out *export.Output) error {
	d, err := books.Draft(cmd.Context(), month)
	if err != nil {
		return err
	}
	printWarnings(cmd.ErrOrStderr(), d.Warnings())
	// Asking now lets the draft be freed while its files are written.
	attention := d.NeedsAttention()
	warnings, err := out.Draft(cmd.Context(), books, d)
	printWarnings(cmd.ErrOrStderr(), warnings)
	if err == nil && attention {
		return errAttention
	}
	return err
}
