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
		Short: "Build numbering.csv from the industry's lists of telephone numbers",
		Long: `Builds numbering.csv, which says where each block of telephone numbers is.

A FILE is a report of area codes, central office codes or thousands blocks from NANPA (the North American
Numbering Plan Administrator), or file 6, 7 or 8 of the LERG (Local Exchange Routing Guide), or a zip of these.

With --config, the rows are merged into that folder's numbering.csv, and its local areas are kept. LERG 7 also
sets the map coordinates v and h in offices.csv. Without --config, the table is printed.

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
