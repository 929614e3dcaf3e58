package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing/notice"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
)

func blockingCommand() *cobra.Command {
	return group("blocking", "Give notice of calls that found every trunk busy, and follow the charges", blockingStatusCommand(), blockingNoticeCommand())
}

// reviewFlags say which deployment's trunk groups to review, and on what day.
type reviewFlags struct {
	engines *engineFlags
	config  string
	day     calendar.Date
}

func addReviewFlags(cmd *cobra.Command, dayHelp string) *reviewFlags {
	f := &reviewFlags{engines: addEngineFlags(cmd)}
	configFlag(cmd, &f.config)
	cmd.Flags().Func("on", dayHelp+" (default: today)", func(text string) error { return f.day.UnmarshalText([]byte(text)) })
	return f
}

// review returns every group's status, with all the calls that have been accepted.
func (f *reviewFlags) review(cmd *cobra.Command) (notice.Review, error) {
	a, err := f.engines.attach(cmd, f.config)
	if err != nil {
		return notice.Review{}, err
	}
	defer a.Close()
	review, err := notice.ReviewGroups(cmd.Context(), a.Books(), f.day)
	printWarnings(cmd.ErrOrStderr(), review.Absent.Warnings())
	return review, err
}

func blockingStatusCommand() *cobra.Command {
	var asCSV bool
	cmd := &cobra.Command{
		Use:   "status --config DIR --data DIR",
		Short: "List each trunk group's notice, days left and charges so far",
		Long: `Lists each trunk group with the state of its blocking notice: none, due, sent, waiting, chargeable or cleared.

Exit status 3 means that there is a warning, such as of a notice that no excessive hour supports.`,
		Example: `  tollgate blocking status --config carrier --data data
  tollgate blocking status --config carrier --data data --on 2024-03-31 --csv`,
		Args: cobra.NoArgs,
	}
	flags := addReviewFlags(cmd, "give the status at the end of this `day`, as 2024-03-31")
	cmd.Flags().BoolVar(&asCSV, "csv", false, "write CSV, with more columns")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		review, err := flags.review(cmd)
		if err != nil {
			return err
		}
		write := notice.WriteTable
		if asCSV {
			write = notice.WriteCSV
		}
		if err = write(cmd.OutOrStdout(), review.Statuses, review.Folder.Company.Zone); err != nil {
			return err
		}
		for _, s := range review.Statuses {
			for _, warning := range s.Warnings {
				cmd.PrintErrf("warning: %s: %s\n", s.Group, warning)
				err = errAttention
			}
		}
		return err
	}
	return cmd
}

func blockingNoticeCommand() *cobra.Command {
	var order notice.Order
	cmd := &cobra.Command{
		Use:   "notice --config DIR --data DIR SWITCH/GROUP",
		Short: "Write a blocking notice, and record it",
		Long: `Writes the letter that asks a customer to order more trunks. It lists the hours in which too many calls found
the group full, and says how many trunks that load needs. It also adds the notice to blocking_notices.csv.
If the customer has not ordered when the tariff's wait is over, blocked calls are charged. Sending the letter is up to you.`,
		Example: `  tollgate blocking notice --config carrier --data data --out letter.txt TNDMWVAA01T/10`,
		Args:    cobra.ExactArgs(1),
	}
	flags := addReviewFlags(cmd, "the `day` of the notice, as 2024-03-05")
	cmd.Flags().StringVar(&order.Out, "out", "", "the `file` for the letter (default: standard output)")
	cmd.Flags().BoolVar(&order.Draft, "draft", false, "write the letter, and record nothing")
	cmd.Flags().BoolVar(&order.Force, "force", false, "go on though no excessive hour supports the notice")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		review, err := flags.review(cmd)
		if err != nil {
			return err
		}
		status, err := review.Find(args[0])
		if err != nil {
			return usageError{err}
		}
		order.Dir, order.Day = flags.config, review.Day
		recorded, err := notice.Give(review.Folder, status, order, cmd.OutOrStdout())
		if recorded {
			fmt.Fprintf(cmd.ErrOrStderr(), "Recorded the notice of %s in %s. When %s orders, put the date in its ordered column.\n",
				order.Day, carrier.NoticesFile, status.Group.Customer.Name)
		}
		return err
	}
	return cmd
}
