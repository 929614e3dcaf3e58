package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func invoiceCommand() *cobra.Command {
	return group("invoice", "Draft and issue invoices from stored calls", draftCommand(), issueCommand(), listCommand(), printCommand())
}

func issueCommand() *cobra.Command {
	var config string
	var period calendar.Period
	var rerateFirst bool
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
	out := outputFlags(cmd)
	rerateFlag(cmd, &rerateFirst)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if out.Dir == "" && (out.Calls || out.Transit) {
			return usagef("--calls and --transit-records need --out")
		}
		a, err := attachToDraft(cmd, engines, config, period, rerateFirst, out)
		if err != nil {
			return err
		}
		defer a.Close()
		books := a.Books()
		issued, refused := books.Issue(cmd.Context(), period)
		printWarnings(cmd.ErrOrStderr(), issued.Warnings)
		switch {
		case refused != nil && (issued.New == 0 || len(issued.Invoices) == 0):
			return refused
		case len(issued.Invoices) == 0:
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "Nobody owes anything for %s, so it has no invoices.\n", period)
			return err
		case issued.New == 0:
			fmt.Fprintf(cmd.OutOrStdout(), "%s was already issued. Nothing has changed.\n\n", period)
		default:
			fmt.Fprintf(cmd.OutOrStdout(), "Invoices issued for %s: %d.\n\n", period, issued.New)
		}
		return errors.Join(printInvoices(cmd, books, issued.Invoices, out), refused)
	}
	return cmd
}

func printCommand() *cobra.Command {
	var config string
	var filter store.InvoiceFilter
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
	out := outputFlags(cmd)
	require(cmd, "out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			filter.Number = args[0]
		}
		if filter.Number == "" && filter.Month.First == 0 {
			return usagef("give an invoice number, or --period")
		}
		if config == "" && (out.Calls || out.Transit) {
			return usagef("--calls and --transit-records need --config")
		}
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		invoices, err := a.Books().Invoices(cmd.Context(), filter)
		if err != nil {
			return err
		}
		if len(invoices) == 0 {
			return fmt.Errorf("no such invoice has been issued; 'tollgate invoice list' shows those that have")
		}
		return printInvoices(cmd, a.Books(), invoices, out)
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
		invoices, err := a.Books().Invoices(cmd.Context(), filter)
		if err != nil {
			return err
		}
		return show(documents.Register(invoices))
	}
	return cmd
}

func filterFlags(cmd *cobra.Command, filter *store.InvoiceFilter) {
	cmd.Flags().StringVar(&filter.Customer, "customer", "", "only this customer's: its `id`")
	cmd.Flags().Func("period", "only this `month`'s, as 2024-03", func(text string) (err error) {
		filter.Month, err = calendar.ParsePeriod(text)
		return err
	})
}

func printInvoices(cmd *cobra.Command, books *billing.Books, invoices []invoice.Invoice, out *export.Output) error {
	warnings, err := out.Issued(cmd.Context(), books, invoices)
	printWarnings(cmd.ErrOrStderr(), warnings)
	return err
}
