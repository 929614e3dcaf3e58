package main

import (
	"bytes"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "write docs/commands.md anew")

const referenceHead = `# Commands

This page is generated from the commands' own help by ` + "`make generate`" + `. A command that takes ` + "`--data`" + ` also takes the
[flags for your own Kafka and ClickHouse](#flags-for-your-own-kafka-and-clickhouse), which are listed once at the end.

`

func TestCommandReferenceIsCurrent(t *testing.T) {
	const path = "../../docs/commands.md"
	page, cluster := bytes.NewBufferString(referenceHead), &pflag.FlagSet{SortFlags: true}
	describe(t, page, rootCommand(new(bool)), cluster)
	page.WriteString("## Flags for your own Kafka and ClickHouse\n\n```\n" + cluster.FlagUsages() + "```\n")
	text := strings.ReplaceAll(page.String(), "[=true|false]", "             ")
	if *update {
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if stored, _ := os.ReadFile(path); string(stored) != text {
		t.Error("docs/commands.md is out of date; run 'go test ./cmd/tollgate -update'")
	}
}

func describe(t *testing.T, page *bytes.Buffer, cmd *cobra.Command, cluster *pflag.FlagSet) {
	cmd.DisableAutoGenTag = true
	cmd.InitDefaultHelpFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if isClusterFlag(f) && cluster.Lookup(f.Name) == nil {
			cluster.AddFlag(new(*f))
		}
		f.Hidden = f.Hidden || isClusterFlag(f) || f.Name == "help"
	})
	var section bytes.Buffer
	anchor := func(file string) string { return "#" + strings.ReplaceAll(strings.TrimSuffix(file, ".md"), "_", "-") }
	if err := doc.GenMarkdownCustom(cmd, &section, anchor); err != nil {
		t.Fatal(err)
	}
	text := strings.Replace(section.String(), "### Synopsis\n\n", "", 1)
	if !cmd.HasSubCommands() {
		text, _, _ = strings.Cut(text, "### SEE ALSO")
	}
	page.WriteString(strings.NewReplacer("### Options", "Flags:", "### Examples", "Examples:", "### SEE ALSO", "See also:").Replace(text))
	for _, member := range cmd.Commands() {
		if member.IsAvailableCommand() {
			describe(t, page, member, cluster)
		}
	}
}
