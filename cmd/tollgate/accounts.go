package main

import (
	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/documents"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

func accountsCommand() *cobra.Command {
	return group("accounts", "Report what customers owe",
		accountReport("aging", "Show each account's balance by how late it is", documents.AgedBalances),
		accountReport("open", "List the invoices that are not wholly paid", documents.OpenItems),
		accountReport("activity", "List each account's invoices and payments, with a running balance", documents.Activity),
		journalCommand(), discontinuanceCommand())
}

func journalCommand() *cobra.Command {
	var config string
	var filter billing.JournalFilter
	cmd := &cobra.Command{
		Use:   "journal --config DIR --data DIR",
		Short: "Print balanced entries for the general ledger, as CSV",
		Long: `Prints the issued invoices, credit memos and payments as balanced entries, one posting a row.
The account codes are those of account_codes.csv in the carrier folder, or else the defaults.`,
		Example: "  tollgate accounts journal --config carrier --data data --period 2024-04 > april.csv",
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	cmd.Flags().Bool("csv", true, "print CSV, which is the journal's only form")
	cmd.Flags().StringVar(&filter.Customer, "customer", "", "show only the customer with this `id`")
	monthFlag(cmd, &filter.Month, "only the entries dated in this `month`, as 2024-03")
	dayFlag(cmd, &filter.AsOf, "as-of", "only the entries up to this `day`, such as 2024-06-30 (default: today)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		books := a.Books()
		printWarnings(cmd.ErrOrStderr(), books.Folder.Warnings)
		entries, err := books.Journal(cmd.Context(), filter)
		if err != nil {
			return err
		}
		return entries.Table().WriteCSV(cmd.OutOrStdout())
	}
	return cmd
}

func accountReport(name, short string, report func([]invoice.Standing) terminal.Table) *cobra.Command {
	var config, customer string
	var day calendar.Date
	cmd := &cobra.Command{
		Use:     name + " --config DIR --data DIR",
		Short:   short,
		Long:    short + ".\nThe figures come from the issued invoices, and from payments.csv and disputes.csv as they are now.",
		Example: "  tollgate accounts " + name + " --config carrier --data data --as-of 2024-06-30 --csv",
		Args:    cobra.NoArgs,
	}
	engines, show := addEngineFlags(cmd), reportFlag(cmd)
	configFlag(cmd, &config)
	cmd.Flags().StringVar(&customer, "customer", "", "show only the customer with this `id`")
	dayFlag(cmd, &day, "as-of", "show the figures at the end of this `day`, such as 2024-06-30 (default: today)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		books := a.Books()
		printWarnings(cmd.ErrOrStderr(), books.Folder.Warnings)
		standings, err := books.Standings(cmd.Context(), customer, day)
		if err != nil {
			return err
		}
		return show(report(standings))
	}
	return cmd
}
