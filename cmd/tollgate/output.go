package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
)

// reportFlag adds --csv, and returns what prints a report by it.
func reportFlag(cmd *cobra.Command) func(terminal.Table) error {
	asCSV := cmd.Flags().Bool("csv", false, "print CSV")
	return func(report terminal.Table) error {
		if *asCSV {
			return report.WriteCSV(cmd.OutOrStdout())
		}
		return report.WriteText(cmd.OutOrStdout())
	}
}

// outputFlags say where a command writes invoices, and what goes with them.
func outputFlags(cmd *cobra.Command) *export.Output {
	out := &export.Output{Report: cmd.OutOrStdout()}
	cmd.Flags().StringVar(&out.Dir, "out", "", "the `folder` to write to")
	cmd.Flags().BoolVar(&out.Calls, "calls", false, "write the calls behind each invoice beside it, as CSV")
	cmd.Flags().BoolVar(&out.Transit, "transit-records", false, "write the calls that you passed on to each carrier under transit/, as CSV")
	return out
}

func printWarnings(w io.Writer, warnings fault.List) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", warning)
	}
}

func dayFlag(cmd *cobra.Command, day *calendar.Date, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*day, err = calendar.ParseDate(text)
		return err
	})
}
