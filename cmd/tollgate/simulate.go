package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
)

func simulateCommand() *cobra.Command {
	var (
		config, month, out, group string
		live                      time.Duration
		plan                      simulate.Plan
	)
	cmd := &cobra.Command{
		Use:   "simulate --config DIR --period MONTH",
		Short: "Make up call records for a carrier folder",
		Long: `Make up a month of call records for a carrier folder, as CSV, in order of release.

Calls follow daily and weekly peaks, and block when their trunk group is full. If there are far
more than the trunks could carry, every group is taken to be larger. The same seed gives the same file.`,
		Example: `  tollgate simulate --config carrier --period 2024-03 --out calls.csv
  tollgate simulate --config carrier --period 2024-03 --calls 1000000 --flaws 0 --out calls.csv
  tollgate simulate --config carrier --period 2024-03 --group TNDMWVAA01T/10 --erlangs 20
  tollgate simulate --config carrier --live 10m --group TNDMWVAA01T/10 --erlangs 60`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			period, err := calendar.ParsePeriod(month)
			switch {
			case err != nil && !cmd.Flags().Changed("live"):
				return usagef("--period: %w", err)
			case cmd.Flags().Changed("calls") && plan.Records < 1:
				return usagef("--calls must be at least 1")
			}
			folder, err := loadFolder(config)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("group") {
				if plan.Offer.Group, err = folder.FindTrunkGroup(group); err != nil {
					return usagef("--group: %w", err)
				}
			}
			if cmd.Flags().Changed("live") {
				plan := simulate.LivePlan{For: live, Seed: plan.Seed, FlawPercent: plan.FlawPercent, Offer: plan.Offer}
				if err := plan.Check(); err != nil {
					return usageError{err}
				}
				return writeRecords(cmd, out, func(w *cdr.Writer) error {
					return simulate.Live(cmd.Context(), folder, plan, func(r *cdr.Record) error { return errors.Join(w.Write(r), w.Flush()) })
				})
			}
			plan.From, plan.To = period.Bounds(folder.Company.Zone)
			if err := plan.Check(); err != nil {
				return usageError{err}
			}
			traffic, err := simulate.New(folder, plan)
			if err != nil {
				return err
			}
			if traffic.Scale > 1 {
				cmd.PrintErrf("These trunks could not carry so many calls, so each group is simulated at %d times its size.\n", traffic.Scale)
			}
			status := cmd.ErrOrStderr()
			if out == "" && term.IsTerminal(int(os.Stdout.Fd())) {
				status = io.Discard // a bar would be drawn over the records
			}
			var blocked int64
			err = writeRecords(cmd, out, func(w *cdr.Writer) (err error) {
				blocked, err = traffic.Write(cmd.Context(), w, status)
				return err
			})
			if err == nil {
				cmd.PrintErrf("Wrote %d records: %d blocked, and %d each made bad, held and resent.\n", traffic.Records, blocked, traffic.Flawed)
			}
			return err
		},
	}
	flags := cmd.Flags()
	configFlag(cmd, &config)
	flags.StringVar(&month, "period", "", "the `month` to fill, such as 2024-03")
	flags.DurationVar(&live, "live", 0, "instead of a month, write each record as its call ends, for this long")
	flags.Int64Var(&plan.Records, "calls", 0, "how many records to write (default: as many as the trunks carry with little blocking, up to a million)")
	flags.Uint64Var(&plan.Seed, "seed", 1, "another seed gives other calls")
	flags.Float64Var(&plan.FlawPercent, "flaws", 0.03, "the `percent` of records that are bad, held or resent; 0 for none")
	flags.StringVar(&group, "group", "", "offer a steady load to this trunk group, `SWITCH/ID`; a month has other traffic only with --calls")
	flags.Float64Var(&plan.Offer.Erlangs, "erlangs", 0, "the load for --group, as the mean number of calls at once")
	flags.StringVar(&out, "out", "", "the `file` to write (default: standard output)")
	cmd.MarkFlagsOneRequired("period", "live")
	cmd.MarkFlagsMutuallyExclusive("period", "live")
	cmd.MarkFlagsMutuallyExclusive("calls", "live")
	cmd.MarkFlagsRequiredTogether("group", "erlangs")
	return cmd
}

func writeRecords(cmd *cobra.Command, path string, write func(*cdr.Writer) error) (err error) {
	out := cmd.OutOrStdout()
	if path != "" {
		file, failed := os.Create(path)
		if failed != nil {
			return fmt.Errorf("--out: %w", failed)
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		out = file
	}
	w := cdr.NewWriter(out)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}
