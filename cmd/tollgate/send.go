package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/services/ingest"
)

func sendCommand() *cobra.Command {
	var config string
	var labels ingest.Labels
	cmd := &cobra.Command{
		Use:   "send --config DIR --data DIR FILE|FOLDER...",
		Short: "Load files of call records",
		Long: `Loads files of any size, with or without a running 'tollgate serve', and makes the data folder if there is none.
It says how many records of each were new, repeated, different from a stored one, or rejected.
A call that is sent twice is billed once. A FILE of - is standard input.

Exit status 3 means that some records were rejected, or a file could not be read.`,
		Example: `  tollgate send --config carrier --data data march/
  tollgate send --config carrier --data data --replace mended.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	engines, flags := addEngineFlags(cmd), cmd.Flags()
	configFlag(cmd, &config)
	flags.StringVar(&labels.Format, "format", "", "the files' format, if it is not to be recognised: "+strings.Join(formats.Names(), ", "))
	flags.StringVar(&labels.Switch, "switch", "", "the switch's `CLLI` code, as in offices.csv, for records that carry none")
	flags.StringVar(&labels.Zone, "time-zone", "", "the `ZONE` of the switch's clock, for times that carry none")
	flags.BoolVar(&labels.Replace, "replace", false, "the records are corrections: each is billed in place of the stored call, even if it is shorter")
	flags.StringVar(&labels.Reason, "reason", "", "with --replace, the `text` to keep as the reason")
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		if bad := labels.Check(); bad != nil {
			return usagef("--%s: %s; %s", strings.ReplaceAll(bad.Field, "_", "-"), bad.Problem, bad.Fix)
		}
		if engines.options.Data == "" && (len(engines.options.Kafka.Brokers) == 0 || engines.clickHouse == "") {
			return usagef("give --data, or --kafka and --clickhouse")
		}
		options, err := engines.resolve(cmd, config)
		if err != nil {
			return err
		}
		files, err := app.FindFiles(names)
		if err != nil {
			return err
		}
		a, err := app.AttachOrCreate(cmd.Context(), options)
		if err != nil {
			return err
		}
		defer a.Close()
		sent, err := a.Send(cmd.Context(), files, labels)
		if err != nil {
			return err
		}
		return printSent(cmd, sent)
	}
	return cmd
}

func printSent(cmd *cobra.Command, sent app.Sent) error {
	var rejected int64
	for _, l := range sent.Loads {
		rejected += l.Rejected
		fmt.Fprint(cmd.OutOrStdout(), loads.Outcome(l))
		for _, warning := range l.Warnings {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
		}
	}
	for _, f := range sent.Rejects {
		fmt.Fprintln(cmd.ErrOrStderr(), "rejected:", f)
	}
	for _, f := range sent.Unread {
		fmt.Fprintln(cmd.ErrOrStderr(), "not loaded:", f)
	}
	if rejected > 0 || len(sent.Rejects)+len(sent.Unread) > 0 {
		return errAttention
	}
	return nil
}

func loadsCommand() *cobra.Command {
	var config string
	var filter store.LoadFilter
	cmd := &cobra.Command{
		Use:   "loads --config DIR --data DIR",
		Short: "List what was loaded, when, and its counts",
		Long: `Lists each file, request or batch of messages that was loaded, newest first, with how many of its records were
new, repeated, different from an earlier one, or rejected.`,
		Example: `  tollgate loads --config carrier --data data --source march.csv`,
		Args:    cobra.NoArgs,
	}
	engines, report := addEngineFlags(cmd), reportFlag(cmd)
	cmd.Flags().StringVar(&config, "config", "", "the carrier `folder`; without it, records on their way are not waited for, and times are in UTC")
	cmd.Flags().StringVar(&filter.Source, "source", "", "list only the loads of the source with this `name`")
	cmd.Flags().IntVar(&filter.Limit, "last", 1000, "list at most this `number` of loads; 0 lists all")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		attach := engines.attach
		if config == "" {
			attach = engines.attachStore
		}
		a, err := attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		books, zone := a.Books(), time.UTC
		if config != "" {
			zone = books.Folder.Company.Zone
		}
		list, err := loads.Await(cmd.Context(), books, filter)
		if err != nil {
			return err
		}
		if len(list) > 0 && len(list) == filter.Limit {
			fmt.Fprintf(cmd.ErrOrStderr(), "These are the last %d; --last 0 lists all.\n", filter.Limit)
		}
		return report(loads.Table(list, zone))
	}
	return cmd
}
