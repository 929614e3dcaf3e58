package main

import (
	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

// loadFolder reads the carrier folder that --config names.
func loadFolder(dir string) (*carrier.Folder, error) {
	folder, err := service.OpenFolder(dir)
	return folder.Current(), err
}

// configFlag adds the required --config.
func configFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "config", "", "the carrier `folder`")
	require(cmd, "config")
}

// periodFlag adds the required --period.
func periodFlag(cmd *cobra.Command, period *calendar.Period) {
	optionalPeriodFlag(cmd, period)
	require(cmd, "period")
}

func optionalPeriodFlag(cmd *cobra.Command, period *calendar.Period) {
	cmd.Flags().Func("period", "the `month`, as 2024-03", func(text string) (err error) {
		*period, err = calendar.ParsePeriod(text)
		return err
	})
}
