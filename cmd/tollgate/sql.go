package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/store/analyst"
)

// maxQuery is ClickHouse's own limit.
const maxQuery = 256 << 10

func sqlCommand() *cobra.Command {
	var config, format string
	var connection bool
	cmd := &cobra.Command{
		Use:   "sql --data DIR QUERY",
		Short: "Query the calls, usage and invoices",
		Long: `Runs one statement as the read-only analyst account, with or without a running serve.
A QUERY of - is standard input. With --clickhouse, it runs as the account in that URL, and can still only read.`,
		Example: `  tollgate sql --data data "SHOW TABLES"
  tollgate sql --data data --format csv "SELECT * FROM end_office_minutes WHERE period = '2024-03'"
  tollgate sql --data data --connection`,
		Args: cobra.MaximumNArgs(1),
	}
	engines := addEngineFlags(cmd)
	cmd.Flags().StringVar(&config, "config", "", "a carrier `folder` to make the views from, if no serve is running")
	cmd.Flags().StringVar(&format, "format", "table", "the `format` to print: table, csv or json")
	cmd.Flags().BoolVar(&connection, "connection", false, "print the analyst's address and password, for other tools")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case connection == (len(args) == 1):
			return usagef("give either a query or --connection")
		case analyst.Formats[format] == nil:
			return usagef("--format must be table, csv or json")
		case engines.options.Data == "" && engines.clickHouse == "":
			return usagef("give --data or --clickhouse")
		case connection && engines.clickHouse != "":
			return usagef("--connection is for the embedded database; your own ClickHouse has the accounts that you made")
		}
		query, err := queryText(cmd, args)
		if err != nil {
			return err
		}
		options, err := engines.resolve(cmd, config)
		if err != nil {
			return err
		}
		if engines.clickHouse != "" {
			return analyst.Query(cmd.Context(), options.ClickHouse, query, format, cmd.OutOrStdout())
		}
		a, err := app.AttachAnalyst(cmd.Context(), options)
		if err != nil {
			return err
		}
		defer a.Close()
		if connection {
			return printConnection(cmd, a)
		}
		return analyst.Query(cmd.Context(), a.Account, query, format, cmd.OutOrStdout())
	}
	return cmd
}

func queryText(cmd *cobra.Command, args []string) (string, error) {
	if len(args) == 0 {
		return "", nil
	}
	query := args[0]
	if query == "-" {
		text, err := io.ReadAll(io.LimitReader(cmd.InOrStdin(), maxQuery+1))
		if query = string(text); err != nil {
			return "", err
		}
	}
	if strings.TrimSpace(query) == "" || len(query) > maxQuery {
		return "", usagef("the query must have some text, and at most 256 KiB")
	}
	return query, nil
}

func printConnection(cmd *cobra.Command, a app.Analyst) error {
	if a.Alone {
		cmd.PrintErrln("These addresses answer only while 'tollgate serve' is running.")
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "native    %s\nhttp      %s\ndatabase  tollgate\nuser      %s\npassword  %s\n",
		a.Account.Addresses[0], a.URL, a.Account.User, a.Account.Password)
	return err
}
