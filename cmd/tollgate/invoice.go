package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/app"
	"tollgate.example/tollgate/internal/documents"
	"tollgate.example/tollgate/internal/draft"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

func issueCommand() *cobra.Command {
	var config string
	var period calendar.Period
	var rerateFirst bool
	var out output
	cmd := &cobra.Command{
		Use:   "issue --config DIR --data DIR --period MONTH [--out DIR]",
		Short: "Number and freeze a month's invoices",
		Long: `Numbers and freezes a month's invoices. This cannot be undone, so read 'tollgate invoice draft' first.
Late calls and corrections to the months already issued go on them as adjustments.

It is safe to repeat, or to run twice at once: a month is issued only once. It refuses while
anything is unpriced, before the month has ended, and out of order.`,
		Example: `  tollgate invoice issue --config carrier --data data --period 2024-03 --out march`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	out.addFlags(cmd)
	rerateFlag(cmd, &rerateFirst)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if out.dir == "" && (out.calls || out.transit) {
			return usagef("--calls and --transit-records need --out")
		}
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		if rerateFirst {
			if err := rerateOpenMonths(cmd, a, period); err != nil {
				return err
			}
		}
		if _, err := settle(cmd, a); err != nil {
			return err
		}
		count, warnings, err := draft.Issue(cmd.Context(), a.Store, a.Folder.Current(), period)
		if printWarnings(cmd.ErrOrStderr(), warnings); err != nil {
			return err
		}
		invoices, err := a.Store.Invoices(cmd.Context(), store.InvoiceFilter{Month: period})
		switch {
		case err != nil:
			return err
		case len(invoices) == 0:
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "Nobody owes anything for %s, so it has no invoices.\n", period)
			return err
		case count == 0:
			fmt.Fprintf(cmd.OutOrStdout(), "%s was already issued. Nothing has changed.\n\n", period)
		default:
			fmt.Fprintf(cmd.OutOrStdout(), "Invoices issued for %s: %d.\n\n", period, count)
		}
		return printInvoices(cmd, a, invoices, out)
	}
	return cmd
}

func printCommand() *cobra.Command {
	var config string
	var filter store.InvoiceFilter
	var out output
	cmd := &cobra.Command{
		Use:   "print --data DIR --out DIR (NUMBER | --period MONTH)",
		Short: "Write issued invoices again, exactly as they were",
		Example: `  tollgate invoice print --data data --out copy INV-000012
  tollgate invoice print --config carrier --data data --period 2024-03 --customer ixc-a --calls --out copy`,
		Args: cobra.MaximumNArgs(1),
	}
	engines := addEngineFlags(cmd)
	cmd.Flags().StringVar(&config, "config", "", "the carrier `folder`, which --calls and --transit-records need")
	filterFlags(cmd, &filter)
	out.addFlags(cmd)
	require(cmd, "out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			filter.Number = args[0]
		}
		if filter.Number == "" && filter.Month.First == 0 {
			return usagef("give an invoice number, or --period")
		}
		if config == "" && (out.calls || out.transit) {
			return usagef("--calls and --transit-records need --config")
		}
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		invoices, err := issued(cmd, a, filter)
		if err != nil {
			return err
		}
		if len(invoices) == 0 {
			return fmt.Errorf("no such invoice has been issued; 'tollgate invoice list' shows those that have")
		}
		return printInvoices(cmd, a, invoices, out)
	}
	return cmd
}

func listCommand() *cobra.Command {
	var config string
	var filter store.InvoiceFilter
	cmd := &cobra.Command{
		Use:     "list --data DIR",
		Short:   "List the issued invoices",
		Example: `  tollgate invoice list --data data --period 2024-03 --csv`,
		Args:    cobra.NoArgs,
	}
	engines, show := addEngineFlags(cmd), reportFlag(cmd)
	cmd.Flags().StringVar(&config, "config", "", "the carrier `folder`, which this does not need")
	filterFlags(cmd, &filter)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attachStore(cmd, "")
		if err != nil {
			return err
		}
		defer a.Close()
		invoices, err := issued(cmd, a, filter)
		if err != nil {
			return err
		}
		return show(documents.Register(invoices))
	}
	return cmd
}

func issued(cmd *cobra.Command, a *app.App, filter store.InvoiceFilter) ([]invoice.Invoice, error) {
	if err := a.Store.CatchUp(cmd.Context()); err != nil {
		return nil, err
	}
	return a.Store.Invoices(cmd.Context(), filter)
}

func filterFlags(cmd *cobra.Command, filter *store.InvoiceFilter) {
	cmd.Flags().StringVar(&filter.Customer, "customer", "", "only this customer's: its `id`")
	cmd.Flags().Func("period", "only this `month`'s, as 2024-03", func(text string) (err error) {
		filter.Month, err = calendar.ParsePeriod(text)
		return err
	})
}

// reportFlag adds --csv, and returns what prints a report by it.
func reportFlag(cmd *cobra.Command) func(documents.Report) error {
	asCSV := cmd.Flags().Bool("csv", false, "print CSV")
	return func(report documents.Report) error {
		if *asCSV {
			return report.WriteCSV(cmd.OutOrStdout())
		}
		return report.WriteText(cmd.OutOrStdout())
	}
}

func printInvoices(cmd *cobra.Command, a *app.App, invoices []invoice.Invoice, out output) error {
	if err := documents.Register(invoices).WriteText(cmd.OutOrStdout()); err != nil || out.dir == "" {
		return err
	}
	paths, err := draft.Print(cmd.Context(), a.Store, out.dir, invoices)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nInvoices, each also as PDF, CSV and JSON:\n  %s\n", strings.Join(paths, "\n  "))
	return out.writeCalls(cmd, a, calendar.MonthOf(invoices[0].Period.First), invoices)
}

// An output says where a command writes invoices, and what goes with them.
type output struct {
	dir            string
	calls, transit bool
}

func (o *output) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.dir, "out", "", "the `folder` to write to")
	cmd.Flags().BoolVar(&o.calls, "calls", false, "write the calls behind each invoice beside it, as CSV")
	cmd.Flags().BoolVar(&o.transit, "transit-records", false, "write each terminating carrier's transit calls under transit/, as CSV")
}

func (o output) writeCalls(cmd *cobra.Command, a *app.App, month calendar.Period, invoices []invoice.Invoice) (err error) {
	if o.calls {
		var warnings fault.List
		if warnings, err = draft.WriteCalls(cmd.Context(), a.Store, a.Folder.Current(), o.dir, invoices); err != nil {
			return err
		}
		printWarnings(cmd.ErrOrStderr(), warnings)
	}
	if o.transit {
		paths, err := draft.WriteTransitRecords(cmd.Context(), a.Store, a.Folder.Current(), o.dir, month)
		if err != nil {
			return err
		}
		if paths == nil {
			paths = []string{"none: " + month.String() + " has no transit calls"}
		}
		fmt.Fprintf(cmd.OutOrStdout(), "\nTransit records:\n  %s\n", strings.Join(paths, "\n  "))
	}
	return nil
}

func rerateFlag(cmd *cobra.Command, rerate *bool) {
	cmd.Flags().BoolVar(rerate, "rerate", false, "run 'tollgate rerate' first, for the month and for the issued ones that it adjusts")
}

func rerateOpenMonths(cmd *cobra.Command, a *app.App, month calendar.Period) error {
	months, err := draft.Months(cmd.Context(), a.Store, a.Folder.Current(), month)
	for _, m := range months {
		if err == nil {
			err = reratePeriod(cmd, a, m)
		}
	}
	return err
}
