package main

import (
	"bytes"
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "write docs/commands.md anew")

var parentLink = regexp.MustCompile(`(?m)^\* \[tollgate\].*\n`)

const referenceHead = `# Commands

This page is generated from the commands' own help by ` + "`make generate`" + `. The [glossary](glossary.md) explains its words.
Every command that takes ` + "`--data`" + `, except ` + "`restore`" + `, also takes the [shared flags](#shared-flags), which are listed once at the end.

`

// sharedUsage has the usual help of the flags that nearly every command takes. A command that says more keeps its own.
var sharedUsage = map[string]string{"config": "the carrier `folder`", "data": "the `folder` where calls", "patience": "how long to wait"}

func isShared(f *pflag.Flag) bool {
	usage, ok := sharedUsage[f.Name]
	return ok && (f.Usage == usage || f.Name != "config" && strings.HasPrefix(f.Usage, usage))
}

func TestCommandReferenceIsCurrent(t *testing.T) {
	const path = "../../docs/commands.md"
	page, shared, cluster := bytes.NewBufferString(referenceHead), &pflag.FlagSet{SortFlags: true}, &pflag.FlagSet{SortFlags: true}
	describe(t, page, rootCommand(new(bool)), shared, cluster)
	page.WriteString("## Shared flags\n\n```\n" + shared.FlagUsages() + "```\n\n")
	page.WriteString("### Flags for your own Kafka and ClickHouse\n\n```\n" + cluster.FlagUsages() + "```\n")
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

func describe(t *testing.T, page *bytes.Buffer, cmd *cobra.Command, shared, cluster *pflag.FlagSet) {
	cmd.DisableAutoGenTag = true
	cmd.InitDefaultHelpFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		list := shared
		switch {
		case isClusterFlag(f):
			list = cluster
		case !isShared(f) || cmd.Flags().Lookup("patience") == nil:
			f.Hidden = f.Hidden || f.Name == "help"
			return
		}
		if list.Lookup(f.Name) == nil {
			list.AddFlag(new(*f))
		}
		f.Hidden = true
	})
	var section bytes.Buffer
	anchor := func(file string) string { return "#" + strings.ReplaceAll(strings.TrimSuffix(file, ".md"), "_", "-") }
	if err := doc.GenMarkdownCustom(cmd, &section, anchor); err != nil {
		t.Fatal(err)
	}
	// The long description says all that the short one does.
	text := strings.Replace(section.String(), cmd.Short+"\n\n### Synopsis\n\n", "", 1)
	if !cmd.HasSubCommands() {
		text, _, _ = strings.Cut(text, "### SEE ALSO")
	}
	text = parentLink.ReplaceAllString(text, "")
	page.WriteString(strings.NewReplacer("### Options", "Flags:", "### Examples", "Examples:", "### SEE ALSO", "Commands:").Replace(text))
	for _, member := range cmd.Commands() {
		if member.IsAvailableCommand() {
			describe(t, page, member, shared, cluster)
		}
	}
}
