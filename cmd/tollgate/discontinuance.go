package main

import (
	"io"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/terminal"
)

func discontinuanceCommand() *cobra.Command {
	var config string
	var order billing.DiscontinuanceOrder
	cmd := &cobra.Command{
		Use:   "notice --config DIR --data DIR --customer ID",
		Short: "Write the notice of discontinuance for non-payment",
		Long: `Prints the letter that tells a customer what is past due and not in dispute, and the day after which its
service may be discontinued under the state's tariff. Nothing is recorded, and sending the letter is up to you.`,
		Example: "  tollgate accounts notice --config carrier --data data --customer alder > notice.txt",
		Args:    cobra.NoArgs,
	}
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	cmd.Flags().StringVar(&order.Customer, "customer", "", "the customer's `id`")
	cmd.Flags().StringVar(&order.State, "state", "", "the account's `state`, if the customer is late in several")
	cmd.Flags().IntVar(&order.Days, "days", 0, "the `days` of notice (default: the tariff's)")
	dayFlag(cmd, &order.Day, "as-of", "the `day` of the notice, such as 2024-06-30 (default: today)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if order.Customer == "" {
			return usagef("name the customer with --customer; 'tollgate accounts aging' shows who is late")
		}
		if order.Days < 0 || order.Days > 365 {
			return usagef("give --days from 1 to 365")
		}
		a, err := engines.attachStore(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		books := a.Books()
		printWarnings(cmd.ErrOrStderr(), books.Folder.Warnings)
		notice, err := books.Discontinuance(cmd.Context(), order)
		if err != nil {
			return err
		}
		if notice.Also != "" {
			cmd.PrintErrln("The tariff also says: " + terminal.Harmless(notice.Also))
		}
		_, err = io.WriteString(cmd.OutOrStdout(), notice.Letter)
		return err
	}
	return cmd
}
