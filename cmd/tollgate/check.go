package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func checkCommand() *cobra.Command {
	var config string
	cmd := &cobra.Command{
		Use:     "check (--config DIR | DIR)",
		Short:   "List every fault in a carrier folder",
		Long:    "Lists every fault in a carrier folder, each with its file, line and fix. Warnings do not fail it.",
		Example: `  tollgate check --config carrier`,
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				config = args[0]
			}
			if config == "" {
				return usagef("name the carrier folder with --config")
			}
			folder, err := loadFolder(config)
			if err != nil {
				return err
			}
			printWarnings(cmd.OutOrStdout(), folder.Warnings)
			printWarnings(cmd.OutOrStdout(), folder.Advice)
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s has no faults. Offices: %d. Customers: %d. Trunk groups: %d. Factors: %d. State tariffs: %d.\n",
				config, len(folder.Offices), len(folder.Customers), len(folder.TrunkGroups), len(folder.Factors), len(folder.StateTariffs))
			return err
		},
	}
	cmd.Flags().StringVar(&config, "config", "", "the carrier `folder`")
	return cmd
}
