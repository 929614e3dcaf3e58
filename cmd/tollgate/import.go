package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/tools/numberimport"
)

func importCommand() *cobra.Command {
	return group("import", "Bring outside data into the carrier folder", importNumberingCommand())
}

func importNumberingCommand() *cobra.Command {
	var job numberimport.Job
	var settings []string
	cmd := &cobra.Command{
		Use:   "numbering FILE...",
		Short: "Build numbering.csv and office coordinates from NANPA's reports and LERG extracts",
		Long: `Build numbering.csv and office coordinates from NANPA's reports and LERG extracts.

A FILE is NANPA's area code, central office code or thousands-block report, LERG 6, 7 or 8,
or a zip archive of these. With --config, the rows are merged into that folder's numbering.csv,
whose local areas are kept, and LERG 7 sets v and h in its offices.csv. Without it, the table is printed.

With --effective, only what has changed is recorded, from that day on, and earlier calls are billed as before.
Without it, a change counts for past calls too.`,
		Example: `  tollgate import numbering --config carrier CoCodeAssignment_Utilized_AllStates_Public.zip
  tollgate import numbering --config carrier --effective 2024-04-01 LERG6.DAT LERG8.DAT
  tollgate import numbering --config carrier --position lerg6.state=80-81 LERG6.DAT LERG7.DAT LERG8.DAT`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			var err error
			if job.Positions, err = numberimport.ParsePositions(settings); err != nil {
				return usagef("--position: %v", err)
			}
			job.Files = files
			im, err := numberimport.Run(cmd.Context(), job, cmd.OutOrStdout())
			if errors.Is(err, numberimport.ErrNeedsFolder) {
				return usageError{err}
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
	cmd.Flags().StringVar(&job.Dir, "config", "", "the carrier `folder` to write into")
	cmd.Flags().Func("effective", "record the changes from this `day`, as 2024-04-01, and keep the past", func(text string) (err error) {
		job.Effective, err = numberimport.ParseEffective(text)
		return err
	})
	cmd.Flags().Func("as-of", "take the LERG's changes up to this `day` (default: the effective day, or else today)", func(text string) error {
		return job.AsOf.UnmarshalText([]byte(text))
	})
	cmd.Flags().StringSliceVar(&settings, "position", nil, "where a LERG field stands, as `lerg6.state=78-79`; may be repeated")
	return cmd
}
