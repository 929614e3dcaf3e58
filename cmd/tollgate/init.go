package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/examples"
)

func initCommand() *cobra.Command {
	var demo bool
	cmd := &cobra.Command{
		Use:   "init DIR",
		Short: "Write a starter carrier folder",
		Long: `Write a small, commented carrier folder that can be checked, simulated and billed as it is.
Replace its made-up rows with your own. If any of its files is already there, nothing is written.`,
		Example: "  tollgate init carrier",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder := examples.Starter()
			if demo {
				folder = examples.Demo()
			}
			if err := examples.Write(folder, args[0]); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), `Wrote a carrier folder to %[1]s. Try it, and then put in your own rows:
  tollgate simulate --config %[1]s --period 2024-03 --out calls.csv
  tollgate bill --config %[1]s --period 2024-03 --out out calls.csv
`, args[0])
			return err
		},
	}
	cmd.Flags().BoolVar(&demo, "demo", false, "write the larger demo carrier instead")
	return cmd
}
