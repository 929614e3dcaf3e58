package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// tidyHelp lists a command's own flags before the many that it shares with the others.
func tidyHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("flagSections", flagSections)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "flagSections .LocalFlags", 1))
}

func flagSections(flags *pflag.FlagSet) string {
	var own, cluster pflag.FlagSet
	flags.VisitAll(func(f *pflag.Flag) {
		if isClusterFlag(f) {
			cluster.AddFlag(f)
		} else {
			own.AddFlag(f)
		}
	})
	text := own.FlagUsages()
	if cluster.HasFlags() {
		text += "\nKafka and ClickHouse:\n" + cluster.FlagUsages()
	}
	const values = "[=true|false]"
	return strings.ReplaceAll(text, values, strings.Repeat(" ", len(values)))
}

func isClusterFlag(f *pflag.Flag) bool {
	return strings.HasPrefix(f.Name, "kafka") || strings.HasPrefix(f.Name, "clickhouse")
}
