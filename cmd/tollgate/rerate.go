package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/pkg/calendar"
)

func rerateCommand() *cobra.Command {
	var config string
	var period calendar.Period
	var all bool
	cmd := &cobra.Command{
		Use:   "rerate --config DIR --data DIR --period MONTH",
		Short: "Apply the carrier folder's edits to a month's stored calls now",
		Long: `Finds the month's stored calls that edits of the carrier folder have changed, sends them through
the classifier and rater again, and waits until they are stored. It is safe to stop and to repeat.

You need not run this: serve does the same in the background, and so does a draft that gets there first.`,
		Example: `  tollgate rerate --config carrier --data data --period 2024-03`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	cmd.Flags().BoolVar(&all, "all", false, "send every call of the month, even those that no edit has changed")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		r, err := a.Books().Rerate(cmd.Context(), period, all)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Rated %d calls of %s again. Held before: %d. Held now: %d.\n", r.Calls, period, r.HeldBefore, r.HeldNow)
		return err
	}
	return cmd
}

// rerateFlag accepts --rerate, which asks for what is now always done.
func rerateFlag(cmd *cobra.Command) {
	cmd.Flags().Bool("rerate", false, "not needed: the carrier folder's edits are always applied to stored calls first")
}
