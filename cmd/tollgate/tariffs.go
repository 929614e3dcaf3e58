package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/tariff"
)

func tariffsCommand() *cobra.Command {
	var config string
	cmd := &cobra.Command{
		Use:   "tariffs [ID]",
		Short: "List the tariffs, or print one's file",
		Long: `Lists the built-in tariffs, or prints one's file. To change a rate or a ruling, put a file
in the carrier folder's tariffs/ with 'extends: ID' and only what differs. A whole copy also works,
but it misses later corrections to the built-in rows.
A built-in id always prints the built-in file, so that a copy can be compared with it.`,
		Example: `  tollgate tariffs
  tollgate tariffs airus-wv > carrier/tariffs/airus-wv.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			builtIn := tariff.BuiltIn()
			tariffs := builtIn
			// A file that the shell has just emptied, to save one in, must not stop it being printed.
			if config != "" && (len(args) == 0 || builtIn[strings.ToLower(args[0])] == nil) {
				folder, err := loadFolder(config)
				if err != nil {
					return err
				}
				tariffs = folder.Tariffs
			}
			ids := slices.Sorted(maps.Keys(tariffs))
			if len(args) == 1 {
				t := tariffs[strings.ToLower(args[0])]
				if t == nil {
					return usagef("there is no tariff %s; use one of %s", fault.Quote(args[0]), strings.Join(ids, ", "))
				}
				_, err := cmd.OutOrStdout().Write(t.Source)
				return err
			}
			report := terminal.Table{{"id", "jurisdiction", "from", "name"}}
			for _, id := range ids {
				from := "the folder"
				if tariffs[id] == builtIn[id] {
					from = "built in"
				}
				report = append(report, []string{id, string(tariffs[id].Jurisdiction), from, tariffs[id].Name})
			}
			return report.WriteText(cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&config, "config", "", "a carrier `folder`, whose own tariffs to list too")
	return cmd
}
