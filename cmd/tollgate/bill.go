package main

import (
	"fmt"
	"io"
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/services/ingest"
)

func billCommand() *cobra.Command {
	var config string
	var out output
	var profile string
	var period calendar.Period
	cmd := &cobra.Command{
		Use:   "bill --config DIR --period MONTH --out DIR FILE...",
		Short: "Turn files of call records into a month's invoices",
		Long: `Runs the files through the whole pipeline, on a scratch broker and database, and writes
the invoices with lines.csv, minutes.csv, summary.json, rejected.csv, held.csv and unpriced.csv.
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
			return writeDraft(cmd, a, period, out, false)
		},
	}
	configFlag(cmd, &config)
	periodFlag(cmd, &period)
	outFlag(cmd, &out)
	cmd.Flags().StringVar(&profile, "cpu-profile", "", "write a Go CPU profile to this `file`")
	return cmd
}

// scratchWith sends files through a scratch pipeline. Close the App when done.
func scratchWith(cmd *cobra.Command, config string, files []string, out output) (*app.App, error) {
	options, err := baseOptions(cmd, config)
	if err != nil {
		return nil, err
	}
	size, err := totalSize(files)
	if err != nil {
		return nil, err
	}
	if err := out.prepare(); err != nil {
		return nil, err
	}
	a, in, err := app.Scratch(cmd.Context(), options)
	if err != nil {
		return nil, err
	}
	if err := readFiles(cmd, in, a.Folder.Current(), files, size); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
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

// totalSize returns the bytes in the files, or -1 if one is a pipe.
func totalSize(files []string) (size int64, err error) {
	known := true
	for _, name := range files {
		if name == "-" {
			known = false
			continue
		}
		info, err := os.Stat(name)
		if err != nil {
			return 0, err
		}
		if info.IsDir() {
			return 0, fmt.Errorf("%s is a folder; name the files in it, as in %[1]s/*", name)
		}
		size, known = size+info.Size(), known && info.Mode().IsRegular()
	}
	if !known {
		return -1, nil
	}
	return size, nil
}

func readFiles(cmd *cobra.Command, in *ingest.Service, folder *carrier.Folder, files []string, size int64) error {
	bar := progress.Bytes(cmd.ErrOrStderr(), "Reading", size)
	defer bar.Close()
	read := func(name string) (err error) {
		file := os.Stdin
		if name != "-" {
			if file, err = os.Open(name); err != nil {
				return err
			}
			defer file.Close()
		}
		receipt, err := in.ReadFile(cmd.Context(), io.TeeReader(file, bar), folder.ReadOptions(name))
		if err != nil {
			return fmt.Errorf("reading %s: %w", name, err)
		}
		for _, warning := range receipt.Warnings {
			bar.Clear()
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
		}
		return nil
	}
	for _, name := range files {
		if err := read(name); err != nil {
			return err
		}
	}
	return nil
}
