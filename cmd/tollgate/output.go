package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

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
	month := calendar.MonthOf(invoices[0].Period.First)
	paths, err := billing.Print(cmd.Context(), a.Store, out.dir, month, invoices)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nInvoices, each also as PDF, CSV and JSON:\n  %s\n", strings.Join(paths, "\n  "))
	return out.writeCalls(cmd, a, month, invoices)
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

// prepare makes the folder, if one is named: better to fail now than after a long run, or once invoices are frozen.
func (o output) prepare() error {
	if o.dir == "" {
		return nil
	}
	return os.MkdirAll(o.dir, 0o755)
}

func (o output) writeCalls(cmd *cobra.Command, a *app.App, month calendar.Period, invoices []invoice.Invoice) (err error) {
	if o.calls {
		var warnings fault.List
		if warnings, err = billing.WriteCalls(cmd.Context(), a.Store, a.Folder.Current(), o.dir, invoices); err != nil {
			return err
		}
		printWarnings(cmd.ErrOrStderr(), warnings)
	}
	if o.transit {
		paths, err := billing.WriteTransitRecords(cmd.Context(), a.Store, a.Folder.Current(), o.dir, month)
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

func outFlag(cmd *cobra.Command, out *output) {
	out.addFlags(cmd)
	require(cmd, "out")
}
