package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/billing/loads"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
)

// A plan is a decision that can be shown before it is made.
type plan interface {
	Print(io.Writer) error
	Make(ctx context.Context, reason string) error
}

// deciding makes a command show a plan, ask, and make it.
func deciding(cmd *cobra.Command, draw func(context.Context, *billing.Books) (plan, error)) {
	var config string
	engines := addEngineFlags(cmd)
	configFlag(cmd, &config)
	reason := cmd.Flags().String("reason", "", "why, as `text` to keep with the decision")
	yes := cmd.Flags().Bool("yes", false, "do not ask")
	require(cmd, "reason")
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if strings.TrimSpace(*reason) == "" {
			return usagef("--reason is empty; say why")
		}
		a, err := engines.attach(cmd, config)
		if err != nil {
			return err
		}
		defer a.Close()
		p, err := draw(cmd.Context(), a.Books())
		if err != nil {
			return err
		}
		if err := p.Print(cmd.OutOrStdout()); err != nil {
			return err
		}
		if !*yes && !agrees(cmd) {
			return errors.New("nothing was changed; answer yes, or give --yes")
		}
		if err := p.Make(cmd.Context(), *reason); err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), "Done.")
		return err
	}
}

func agrees(cmd *cobra.Command) bool {
	fmt.Fprint(cmd.ErrOrStderr(), "Go ahead? [y/N] ")
	answers := make(chan string, 1)
	go func() {
		answer, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n') // no answer is a no
		answers <- answer
	}()
	select {
	case answer := <-answers:
		return slices.Contains([]string{"y", "yes"}, strings.ToLower(strings.TrimSpace(answer)))
	case <-cmd.Context().Done():
		return false
	}
}

func loadFlag(cmd *cobra.Command, usage string, add func(id uint64)) {
	cmd.Flags().Func("load", usage, func(text string) error {
		id, err := store.ParseReceiptID(text)
		add(id)
		return err
	})
}

func withdrawCommand() *cobra.Command {
	var filter store.LoadFilter
	cmd := &cobra.Command{
		Use:   "withdraw --config DIR --data DIR --source NAME|--load ID --reason TEXT",
		Short: "Take a load's records out of the bill",
		Long: `Undoes a load, such as a file that was sent in the wrong time zone, by taking its records out of the bill.
It first shows the calls, minutes and issued months affected, and asks. You can send the file again afterwards.

A call stays if another load delivered the same record. If another load had a different record of the
call, you may be told to send that load again.`,
		Example: `  tollgate withdraw --config carrier --data data --source march.csv --reason "wrong time zone"`,
	}
	cmd.Flags().StringVar(&filter.Source, "source", "", "withdraw every load of the source with this `name`")
	loadFlag(cmd, "withdraw the load with this `id`, as 'tollgate loads' gives it; may be repeated", func(id uint64) {
		filter.IDs = append(filter.IDs, id)
	})
	cmd.MarkFlagsOneRequired("source", "load")
	cmd.MarkFlagsMutuallyExclusive("source", "load")
	var withdrawal *loads.Withdrawal
	deciding(cmd, func(ctx context.Context, books *billing.Books) (_ plan, err error) {
		withdrawal, err = loads.PlanWithdrawal(ctx, books, filter)
		return withdrawal, err
	})
	cmd.PostRun = func(cmd *cobra.Command, _ []string) { printWarnings(cmd.ErrOrStderr(), withdrawal.Absent.Warnings()) }
	return cmd
}

func dismissCommand() *cobra.Command {
	var filter store.RejectFilter
	cmd := &cobra.Command{
		Use:   "dismiss --config DIR --data DIR --source NAME|--load ID [--line N] --reason TEXT",
		Short: "Give up on rejected records",
		Long: `A rejected record is one that could not be read as a call. Drafts exit with status 3 until it is mended
or dismissed. This dismisses those of one source or load, and they stay listed in rejected.csv.
If you can send the mended record, do that instead.`,
		Example: `  tollgate dismiss --config carrier --data data --source march.csv --line 118 --reason "a test call"`,
	}
	cmd.Flags().StringVar(&filter.Source, "source", "", "the `name` of their source")
	loadFlag(cmd, "the `id` of their load", func(id uint64) { filter.Load = id })
	cmd.Flags().Int64Var(&filter.Line, "line", 0, "dismiss only the record at this `line`")
	cmd.MarkFlagsOneRequired("source", "load")
	deciding(cmd, func(ctx context.Context, books *billing.Books) (plan, error) {
		return loads.PlanDismissal(ctx, books, filter)
	})
	return cmd
}

func settleCommand() *cobra.Command {
	var month calendar.Period
	var search store.Search
	cmd := &cobra.Command{
		Use:   "settle --config DIR --data DIR --period MONTH --bill|--write-off --reason TEXT",
		Short: "Bill held calls as they are, or write them off",
		Long: `A held call is one that cannot be billed until someone acts. Most need only a row in the carrier folder.
This command settles the rest: all of a month's, or those that the flags pick. It shows them, and asks.
--bill works only for a call that is held because it is too long. To change a settled call, send its record with --replace.`,
		Example: `  tollgate settle --config carrier --data data --period 2024-03 --call-id 4471 --bill --reason "a real conference"
  tollgate settle --config carrier --data data --period 2024-03 --hold unknown_ingress --write-off --reason "test trunks"`,
	}
	flags := cmd.Flags()
	periodFlag(cmd, &month)
	bill := flags.Bool("bill", false, "bill them as they are")
	writeOff := flags.Bool("write-off", false, "count them as not billable")
	flags.StringVar(&search.Switch, "switch", "", "only the calls of the switch with this `CLLI`")
	flags.StringVar(&search.CallID, "call-id", "", "only the calls with this `id`")
	flags.StringVar(&search.Group, "trunk-group", "", "only the calls on the trunk group with this `id`")
	flags.StringVar(&search.Hold, "hold", "", "only the calls held for this `reason`, as in the hold column of held.csv")
	cmd.MarkFlagsOneRequired("bill", "write-off")
	cmd.MarkFlagsMutuallyExclusive("bill", "write-off")
	deciding(cmd, func(ctx context.Context, books *billing.Books) (plan, error) {
		search.Switch = strings.ToUpper(search.Switch)
		switch {
		case *bill:
			return loads.PlanSettlement(ctx, books, month, search, cdr.BillAsItIs)
		case *writeOff:
			return loads.PlanSettlement(ctx, books, month, search, cdr.WriteOff)
		}
		return nil, usagef("give --bill or --write-off")
	})
	return cmd
}
