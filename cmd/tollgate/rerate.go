package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/corrections"
	"tollgate.example/tollgate/pkg/calendar"
)

func rerateCommand() *cobra.Command {
	var config string
	var period calendar.Period
	cmd := &cobra.Command{
		Use:   "rerate --config DIR --data DIR --period MONTH",
		Short: "Send a month's held and stale calls through again",
		Long: `After the carrier folder is corrected, sends a month's held and stale calls through the
classifier and rater again, and waits until they are stored. It is safe to stop and to repeat.`,
		Example: `  tollgate rerate --config carrier --data data --period 2024-03`,
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		return reratePeriod(cmd, a, period)
	}
	return cmd
}

func reratePeriod(cmd *cobra.Command, a *app.App, period calendar.Period) error {
	r, err := corrections.Run(cmd.Context(), a.Env, period, cmd.ErrOrStderr())
	if err == nil {
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Rated %d calls of %s again. Held before: %d. Held now: %d.\n", r.Calls, period, r.HeldBefore, r.HeldNow)
	}
	return err
}

func rerateFlag(cmd *cobra.Command, rerate *bool) {
	cmd.Flags().BoolVar(rerate, "rerate", false, "run 'tollgate rerate' first, for the month and for the issued ones that it adjusts")
}

func rerateOpenMonths(cmd *cobra.Command, a *app.App, month calendar.Period) error {
	months, err := billing.Months(cmd.Context(), a.Store, a.Folder.Current(), month)
	for _, m := range months {
		if err == nil {
			err = reratePeriod(cmd, a, m)
		}
	}
	return err
}
