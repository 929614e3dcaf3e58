package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/tools/convert"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr/formats"
)

func readCommand() *cobra.Command {
	var format, clli, zoneName, config string
	cmd := &cobra.Command{
		Use:   "read FILE...",
		Short: "Print the records of any switch file as Tollgate's CSV",
		Long: `Print the records of any supported switch file as Tollgate's CSV, with no broker or database.

The format is recognised from the content, also under gzip. A FILE of - is standard input.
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
			var folder *carrier.Folder
			if config != "" {
				if folder, err = carrier.Load(os.DirFS(config)); err != nil {
					return fmt.Errorf("the carrier folder %s has faults:\n%w", config, err)
				}
			}
			options := func(name string) formats.Options {
				opts := formats.Options{Name: name}
				if folder != nil {
					opts = folder.ReadOptions(name)
				}
				opts.SetFormat(format)
				opts.Switch, opts.Placeholder = cmp.Or(clli, opts.Switch), "UNKNOWN"
				if zoneName != "" {
					opts.Zone = func(string) *time.Location { return zone }
				}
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
	cmd.Flags().StringVar(&clli, "switch", "", "the `CLLI` of the switch, for records that carry none")
	cmd.Flags().StringVar(&zoneName, "time-zone", "", "the `ZONE` of the switch's clock, for times that carry none")
	cmd.Flags().StringVar(&config, "config", "", "a carrier `folder`, for its sources and mappings")
	return cmd
}
