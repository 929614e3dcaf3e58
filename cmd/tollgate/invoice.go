package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func invoiceCommand() *cobra.Command {
	return group("invoice", "Draft, issue and void invoices", draftCommand(), issueCommand(), voidCommand(), listCommand(), printCommand())
}

func issueCommand() *cobra.Command {
	var config string
	var period calendar.Period
	var options billing.IssueOptions
	cmd := &cobra.Command{
		Use:   "issue --config DIR --data DIR --period MONTH [--out DIR]",
		Short: "Number a month's invoices, and store them for good",
		Long: `Numbers a month's invoices, and stores them for good. An issued invoice can be voided but never changed,
so read 'tollgate invoice draft' first. If late calls or edits have changed an earlier month, these
invoices carry the difference as adjustments.

It is safe to repeat, or to run twice at once: each account's month is issued only once.

It refuses if a charge lacks a rate, the month has not ended, or an earlier month is not issued. Unless
given --despite, it also refuses if records are missing, or a file of the carrier folder seems misnamed or lost.`,
		Example: `  tollgate invoice issue --config carrier --data data --period 2024-03 --out march
  tollgate invoice issue --config carrier --data data --period 2024-03 --customer ixc-a,lec-b --date 2024-04-02`,
		Args: cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	out := outputFlags(cmd)
	rerateFlag(cmd)
	cmd.Flags().StringSliceVar(&options.Customers, "customer", nil, "issue only the customers with these `ids`, as alder,birch; the others can be issued later")
	dayFlag(cmd, &options.Date, "date", "the `day` of issue, for invoices that were sent in the past (default: today)")
	cmd.Flags().StringVar(&options.Despite, "despite", "", "issue though records or files are missing, and record this `reason`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case out.Dir == "" && (out.Calls || out.Transit):
			return usagef("--calls and --transit-records need --out")
		case cmd.Flags().Changed("despite") && strings.TrimSpace(options.Despite) == "":
			return usagef("--despite needs a reason")
		case cmd.Flags().Changed("customer") && len(options.Customers) == 0:
			return usagef("--customer needs an id")
		}
		a, err := attachToDraft(cmd, engines, config, out)
		if err != nil {
			return err
		}
		defer a.Close()
		books := a.Books()
		options.Checks = []billing.Check{out.Check}
		issued, refused := books.Issue(cmd.Context(), period, options)
		printWarnings(cmd.ErrOrStderr(), issued.Warnings)
		switch {
		case refused != nil && (issued.New == 0 || len(issued.Invoices) == 0):
			return refused
		case len(issued.Invoices) == 0 && options.Customers != nil:
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "There is nothing to bill %s for %s.\n", strings.Join(options.Customers, ", "), period)
			return err
		case len(issued.Invoices) == 0:
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "Nobody owes anything for %s, so it has no invoices.\n", period)
			return err
		case issued.New == 0 && options.Customers != nil:
			fmt.Fprintf(cmd.OutOrStdout(), "%s was already issued for %s, or there is nothing to bill.\n\n", period, strings.Join(options.Customers, ", "))
		case issued.New == 0:
			fmt.Fprintf(cmd.OutOrStdout(), "%s was already issued. Nothing has changed.\n\n", period)
		default:
			fmt.Fprintf(cmd.OutOrStdout(), "Invoices issued for %s: %d.\n\n", period, issued.New)
		}
		warnings, err := out.Issued(cmd.Context(), books, issued.Invoices)
		printWarnings(cmd.ErrOrStderr(), warnings)
		return errors.Join(err, refused)
	}
	return cmd
}

func voidCommand() *cobra.Command {
	var config, reason string
	cmd := &cobra.Command{
		Use:   "void NUMBER --reason TEXT --config DIR --data DIR [--out DIR]",
		Short: "Reverse an issued invoice with a credit memo",
		Long: `Reverses every charge of an invoice with a credit memo, which takes the next invoice number.
Then mend what was wrong, and issue the month again: the account gets a corrected invoice, which
takes over the payments and disputes of the void one. It is safe to repeat.`,
		Example: `  tollgate invoice void INV-000012 --reason "Billed at the wrong rate" --config carrier --data data --out march`,
		Args:    cobra.ExactArgs(1),
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	out := &export.Output{}
	cmd.Flags().StringVar(&out.Dir, "out", "", "the `folder` to write the memo to")
	cmd.Flags().StringVar(&reason, "reason", "", "why: this `text` is printed on the memo, and recorded")
	require(cmd, "reason")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if strings.TrimSpace(reason) == "" {
			return usagef("--reason is empty; say why the invoice is void")
		}
		out.Report = cmd.OutOrStdout()
		if err := out.Prepare(); err != nil {
			return err
		}
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		voided, err := a.Books().Void(cmd.Context(), args[0], reason, out.Check)
		if err != nil {
			return err
		}
		both := []invoice.Invoice{voided.Invoice, voided.Memo}
		printWarnings(cmd.ErrOrStderr(), documents.Warnings(both[1:]))
		if voided.New {
			fmt.Fprintf(out.Report, "%s is void, by credit memo %s. To correct it, mend what was wrong and issue %s again.\n\n",
				voided.Invoice.Number, voided.Memo.Number, voided.Invoice.Period)
		} else {
			fmt.Fprintf(out.Report, "%s was already void, by credit memo %s. Nothing has changed.\n\n", voided.Invoice.Number, voided.Memo.Number)
		}
		return printInvoices(cmd, a.Books(), both, out)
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
			return fmt.Errorf("no such invoice has been issued; 'tollgate invoice list' shows the issued ones")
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
	cmd.Flags().StringVar(&filter.Customer, "customer", "", "only the invoices of the customer with this `id`")
	monthFlag(cmd, &filter.Month, "only this `month`'s, as 2024-03")
}

// monthFlag adds a --period that may be left out.
func monthFlag(cmd *cobra.Command, month *calendar.Period, usage string) {
	cmd.Flags().Func("period", usage, func(text string) (err error) {
		*month, err = calendar.ParsePeriod(text)
		return err
	})
}

func printInvoices(cmd *cobra.Command, books *billing.Books, invoices []invoice.Invoice, out *export.Output) error {
	warnings, err := out.Copies(cmd.Context(), books, invoices)
	printWarnings(cmd.ErrOrStderr(), warnings)
	return err
}
