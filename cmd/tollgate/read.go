package main

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/internal/tools/convert"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

func readCommand() *cobra.Command {
	var format, clli, zoneName, config string
	var latestYear int
	cmd := &cobra.Command{
		Use:   "read FILE...",
		Short: "Print the records of any switch file as Tollgate's CSV",
		Long: `Print the records of any supported switch file as Tollgate's CSV, with no broker or database.

The format is recognised from the content. A FILE may also be a workbook (.xlsx), an archive or a
compressed file (.zip, .tar, .gz, .bz2, .zst), or a folder. A FILE of - is standard input.
Calls that come as two records are paired across all the files. Rejected records, warnings
and counts go to standard error; the exit status is 3 if any record was rejected.`,
		Example: `  tollgate read --switch TOWNWVAADS0 --time-zone America/New_York Master.csv
  tollgate read --config carrier export.txt > calls.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			if format != "" && !slices.Contains(formats.Names(), strings.ToLower(format)) {
				return usagef("--format %q is not known; use one of %s", format, strings.Join(formats.Names(), ", "))
			}
			zone, err := time.LoadLocation(zoneName)
			if err != nil {
				return usagef("--time-zone %q is not a time zone; give a name such as America/New_York", zoneName)
			}
			if latestYear != 0 && (latestYear < 1980 || latestYear > 2099) {
				return usagef("--latest-year %d is not a year from 1980 to 2099; give all four digits", latestYear)
			}
			var folder *carrier.Folder
			if config != "" {
				if folder, err = loadFolder(config); err != nil {
					return err
				}
			}
			if files, err = packed.Expand(files); err != nil {
				return err
			}
			options := func(name string) formats.Options {
				opts := formats.Options{Name: name}
				if folder != nil {
					opts = folder.ReadOptions(name)
				}
				opts.Override(func(o *formats.Options) {
					o.SetFormat(format)
					o.Switch, o.Placeholder, o.LatestYear = cmp.Or(clli, o.Switch), "UNKNOWN", cmp.Or(latestYear, o.LatestYear)
					if zoneName != "" {
						o.Zone = func(string) *time.Location { return zone }
					}
				})
				return opts
			}
			rejected, err := convert.Files(cmd.Context(), files, options, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr())
			if err == nil && rejected > 0 {
				return errAttention
			}
			return err
		},
	}
	cmd.Flags().StringVar(&format, "format", "", "the files' format, if it is not to be recognised: "+strings.Join(formats.Names(), ", "))
	cmd.Flags().StringVar(&clli, "switch", "", "the switch's `CLLI` code, as in offices.csv, for records that carry none")
	cmd.Flags().StringVar(&zoneName, "time-zone", "", "the `ZONE` of the switch's clock, for times that carry none")
	cmd.Flags().IntVar(&latestYear, "latest-year", 0, "the last `YEAR` that a BAF record, whose year is one digit, can be of (default: by today's date)")
	cmd.Flags().StringVar(&config, "config", "", "a carrier `folder`, for its sources and mappings")
	return cmd
}
