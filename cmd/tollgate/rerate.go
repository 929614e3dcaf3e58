package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/app"
	"tollgate.example/tollgate/internal/progress"
	"tollgate.example/tollgate/internal/rerate"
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
	ctx := cmd.Context()
	look := func() (rerate.Backlog, error) {
		defer progress.Spin(cmd.ErrOrStderr(), "Waiting until every call is stored")()
		if err := a.Drain(ctx); err != nil {
			return rerate.Backlog{}, err
		}
		return rerate.Find(ctx, a.Env, period)
	}
	before, err := look()
	after := before
	// A second round takes the calls that were on their way under the old folder during the first.
	for round := 0; err == nil && (round == 0 && after.Calls > 0 || round == 1 && after.Stale > 0); round++ {
		bar := progress.Count(cmd.ErrOrStderr(), "Sending", after.Calls)
		err = after.Send(ctx, a.Env, bar.Add)
		if bar.Close(); err == nil {
			after, err = look()
		}
	}
	if err != nil {
		return err
	}
	if after.Stale > 0 {
		return fmt.Errorf("%d calls are still stale, so a classifier or rater has another carrier folder than %s; give every copy the same one",
			after.Stale, a.Folder.Dir)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Rated %d calls of %s again. Held before: %d. Held now: %d.\n", before.Calls, period, before.Held, after.Held)
	return err
}
