package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/tools/numberimport"
	"tollgate.example/tollgate/pkg/calendar"
)

func importCommand() *cobra.Command {
	return group("import", "Bring outside data into the carrier folder", importNumberingCommand())
}

func importNumberingCommand() *cobra.Command {
	var config, asOf string
	var settings []string
	cmd := &cobra.Command{
		Use:   "numbering FILE...",
		Short: "Build numbering.csv and office coordinates from NANPA's reports and LERG extracts",
		Long: `Build numbering.csv and office coordinates from NANPA's reports and LERG extracts.

A FILE is NANPA's area code, central office code or thousands-block report, LERG 6, 7 or 8,
or a zip archive of these. With --config, the rows are merged into that folder's numbering.csv,
whose local areas are kept, and LERG 7 sets v and h in its offices.csv. Without it, the table is printed.`,
		Example: `  tollgate import numbering --config carrier CoCodeAssignment_Utilized_AllStates_Public.zip
  tollgate import numbering --config carrier --position lerg6.state=80-81 LERG6.DAT LERG7.DAT LERG8.DAT`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			positions, err := numberimport.ParsePositions(settings)
			if err != nil {
				return usagef("--position: %v", err)
			}
			day := calendar.Of(time.Now())
			if asOf != "" {
				if day, err = calendar.ParseDate(asOf); err != nil {
					return usagef("--as-of: %v", err)
				}
			}
			im := numberimport.New(positions, day)
			for _, file := range files {
				if err := errors.Join(im.File(file), cmd.Context().Err()); err != nil {
					return err
				}
			}
			switch {
			case !im.HasPrefixes() && !im.HasCoordinates():
				err = errors.New("the files have no row to import")
			case config != "":
				err = im.Into(config)
			case im.HasCoordinates():
				return usagef("LERG 7 needs --config, for the offices.csv to put coordinates in")
			default:
				err = im.WriteNumbering(cmd.OutOrStdout())
			}
			for _, note := range im.Notes {
				cmd.PrintErrln(note)
			}
			if faults := im.Faults.Err(); faults != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), faults)
				if err == nil {
					return errAttention
				}
			}
			return err
		},
	}
	cmd.Flags().StringVar(&config, "config", "", "the carrier `folder` to write into")
	cmd.Flags().StringVar(&asOf, "as-of", "", "take the LERG's changes up to this `day` (default today)")
	cmd.Flags().StringSliceVar(&settings, "position", nil, "where a LERG field stands, as `lerg6.state=78-79`; may be repeated")
	return cmd
}
