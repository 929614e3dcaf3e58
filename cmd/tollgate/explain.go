package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing/explain"
	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/pkg/calendar"
)

func explainCommand() *cobra.Command {
	var config, call, clli, name, line string
	var day calendar.Date
	cmd := &cobra.Command{
		Use:   "explain --config DIR (--call ID | --invoice NAME [--line N]) (--data DIR | FILE...)",
		Short: "Show each step from a call or an invoice line to its amount",
		Long: `Shows each step from a call or an invoice line to its amount, with the tariff's sections.

It works from the stored calls, or from the same files that 'tollgate bill' was given.
An invoice is named by its number or, for a draft, as its files are. An issued invoice is
explained as it was when issued; a call or a draft, as it is worked out today.`,
		Example: `  tollgate explain --config carrier --data data --call 8f3a21
  tollgate explain --config carrier --data data --invoice INV-000012 --line 7
  tollgate explain --config carrier --invoice ixc-a-WV-2024-03 --line 7 calls/*.csv`,
	}
	engines, flags := addEngineFlags(cmd), cmd.Flags()
	configFlag(cmd, &config)
	flags.StringVar(&call, "call", "", "the call's `id`")
	flags.StringVar(&clli, "switch", "", "the `CLLI` of the call's switch, where an id is used more than once")
	dayFlag(cmd, &day, "day", "the `day` on which the call was seized, where an id is used more than once")
	flags.StringVar(&name, "invoice", "", "an invoice's number, or a draft's `name` such as ixc-a-WV-2024-03")
	flags.StringVar(&line, "line", "", "the line's `number` (default: every line)")
	cmd.MarkFlagsOneRequired("call", "invoice")
	cmd.MarkFlagsMutuallyExclusive("call", "invoice")
	cmd.MarkFlagsMutuallyExclusive("call", "line")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		number, err := strconv.Atoi(line)
		if line != "" && (err != nil || number < 1) || call == "" && name == "" {
			return usagef("give a --call, or an --invoice and perhaps a --line from 1")
		}
		var a *app.App
		if len(files) > 0 {
			a, err = scratchWith(cmd, config, files, &export.Output{})
		} else {
			a, err = engines.attachStore(cmd, config)
		}
		if err != nil {
			return err
		}
		defer a.Close()
		e := explain.Explainer{Books: a.Books(), Out: cmd.OutOrStdout()}
		if call != "" {
			return e.Call(cmd.Context(), call, clli, day)
		}
		return e.Line(cmd.Context(), name, number)
	}
	return cmd
}
