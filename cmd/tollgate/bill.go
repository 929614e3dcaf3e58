package main

import (
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing/export"
	"tollgate.example/tollgate/pkg/calendar"
)

func billCommand() *cobra.Command {
	var config string
	var out *export.Output
	var profile string
	var period calendar.Period
	cmd := &cobra.Command{
		Use:   "bill --config DIR --period MONTH --out DIR FILE...",
		Short: "Turn files of call records into a month's invoices",
		Long: `Bills a month straight from files, and stores nothing. It writes draft invoices, and beside them
lines.csv, minutes.csv, summary.json, rejected.csv, held.csv and unpriced.csv. For numbered invoices
with balances, use 'tollgate send' and 'tollgate invoice issue'.

Each file's format is recognised from its content. A FILE of - is standard input.

Exit status 3 means that the files were written, but something is rejected, held or unpriced.`,
		Example: `  tollgate bill --config carrier --period 2024-03 --out march calls/*.csv`,
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			if profile != "" {
				stop, err := profileCPU(profile)
				if err != nil {
					return err
				}
				defer stop()
			}
			a, err := scratchWith(cmd, config, files, out)
			if err != nil {
				return err
			}
			defer a.Close()
			return printDraft(cmd, a.Books(), period, out)
		},
	}
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	out = outputFlags(cmd)
	require(cmd, "out")
	cmd.Flags().StringVar(&profile, "cpu-profile", "", "write a Go CPU profile to this `file`")
	return cmd
}

func profileCPU(path string) (stop func(), err error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return func() {
		pprof.StopCPUProfile()
		_ = file.Close() // a profile is not worth failing a bill for
	}, pprof.StartCPUProfile(file)
}

// scratchWith sends files through a scratch pipeline. Close the App when done.
func scratchWith(cmd *cobra.Command, config string, names []string, out *export.Output) (*app.App, error) {
	options, err := baseOptions(cmd, config)
	if err != nil {
		return nil, err
	}
	files, err := app.FindFiles(names)
	if err != nil {
		return nil, err
	}
	if err := out.Prepare(); err != nil {
		return nil, err
	}
	return app.Scratch(cmd.Context(), options, files)
}
