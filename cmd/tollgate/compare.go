package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
)

func compareCommand() *cobra.Command {
	var config, with string
	var period calendar.Period
	var proposal billing.Proposal
	cmd := &cobra.Command{
		Use:   "compare --config DIR --data DIR --period MONTH (--with DIR | --rates PERCENT)",
		Short: "Show what an edit or a change in rates would do to a month's bill",
		Long: `Bills a month's stored calls twice, as things stand and as you propose, and lists each difference with its cause.
Propose an edited copy of the carrier folder (--with), a change in usage rates (--rates), or both.
No call or invoice changes.

The causes are applied in this order, and each row shows what its cause adds to those before it:
rates, factors, network (calls that get another payer or service), scaling, and other_charges (all that is not usage).

Exit status 3 means that a total leaves something out, such as unpriced usage.`,
		Example: `  tollgate compare --config carrier --with proposed --data data --period 2024-03
  tollgate compare --config carrier --data data --period 2024-03 --rates -33% --jurisdiction interstate --csv`,
		Args: cobra.NoArgs,
	}
	engines, show, flags := addEngineFlags(cmd), reportFlag(cmd), cmd.Flags()
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	flags.StringVar(&with, "with", "", "the proposed carrier `folder`")
	flags.Func("rates", "change usage rates by this `percent`, such as -33%", func(text string) (err error) {
		proposal.Percent, err = billing.ParsePercent(text)
		return err
	})
	flags.StringVar(&proposal.Jurisdiction, "jurisdiction", "", "change only this `jurisdiction`'s rates: "+strings.Join(billing.Jurisdictions, ", "))
	flags.StringVar(&proposal.Element, "element", "", "change only this `element`'s rates, such as end_office_switching")
	cmd.MarkFlagsOneRequired("with", "rates")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if !flags.Changed("rates") && proposal.Jurisdiction+proposal.Element != "" {
			return usagef("--jurisdiction and --element need --rates")
		}
		if with != "" {
			if proposal.Folder, err = loadFolder(with); err != nil {
				return err
			}
		}
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		c, err := a.Books().Compare(cmd.Context(), period, proposal)
		if err != nil {
			return err
		}
		if err := show(c.Table()); err != nil {
			return err
		}
		if asCSV, _ := flags.GetBool("csv"); !asCSV {
			fmt.Fprintf(cmd.OutOrStdout(), "\n%s comes to %s now, and to %s as proposed. The difference is %s.\n",
				period, words.Dollars(c.Now), words.Dollars(c.Proposed), words.Dollars(c.Proposed.Sub(c.Now)))
		}
		printWarnings(cmd.ErrOrStderr(), c.Warnings)
		if len(c.Warnings) > 0 {
			return errAttention
		}
		return nil
	}
	return cmd
}
