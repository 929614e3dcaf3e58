// Command tollgate bills carrier access from call records. This package holds flags and wiring only.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	_ "time/tzdata" // a bill must not depend on the machine's zone files being there

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func commands() []*cobra.Command {
	return slices.Concat(callCommands(), deploymentCommands(), []*cobra.Command{
		billCommand(),
		checkCommand(),
		invoiceCommand(),
		accountsCommand(),
		explainCommand(),
		tariffsCommand(),
		rerateCommand(),
		compareCommand(),
		readCommand(),
		importCommand(),
		initCommand(),
		simulateCommand(),
		blockingCommand(),
		sqlCommand(),
		demoCommand(),
		versionCommand(),
	})
}

// Exit statuses.
const (
	exitFailure   = 1
	exitUsage     = 2
	exitAttention = 3
)

// errAttention says that the output was written, but something in it needs a person.
// The command has already said what.
var errAttention = errors.New("needs attention")

// A usageError is a wrong command line that only the command itself could notice.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// ballast is never touched, and so takes no memory. The collector counts it, and runs no more often than every 80 MB.
var ballast []byte //nolint:unused // it only has to be there

func main() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		// By default the small, busy heap of the pipeline is collected too often, and that of a large draft doubles.
		ballast = make([]byte, 160<<20)
		debug.SetGCPercent(50)
	}
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// After the first signal, a second one kills.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx))
}

// rootCommand sets started once the command line has been accepted.
func rootCommand(started *bool) *cobra.Command {
	root := &cobra.Command{
		Use:   "tollgate",
		Short: "Carrier access billing, from call records to invoices",
		Long: `Tollgate works out what other carriers owe a US telephone company for carrying their calls.

Describe the company in a carrier folder (--config), which 'tollgate init' starts. Each month, load the
switch's files with 'tollgate send', read 'tollgate invoice draft', and then run 'tollgate invoice issue'.
Calls and issued invoices are kept in a data folder (--data).

Every flag can also be set in the environment: --time-zone is TOLLGATE_TIME_ZONE.
Exit status: 0 done, 1 failed, 2 wrong command line, 3 written but needs attention.`,
		Example: `  tollgate init carrier
  tollgate simulate --config carrier --period 2024-03 --out calls.csv
  tollgate bill --config carrier --period 2024-03 --out out calls.csv`,
		Version:       versionLine(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(flagsFromEnvironment(cmd.Flags()), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			*started = err == nil
			return err
		},
	}
	root.AddCommand(commands()...)
	root.SetVersionTemplate("{{.Version}}")
	root.Flags().Bool("version", false, "print the version")
	tidyHelp(root)
	return root
}

func run(ctx context.Context) int {
	started := false
	cmd, err := rootCommand(&started).ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errAttention):
		return exitAttention
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "tollgate: %v\nSee '%s --help'.\n", err, cmd.CommandPath())
		return exitUsage
	case ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "tollgate: interrupted")
	default:
		fmt.Fprintf(os.Stderr, "tollgate: %v\n", err)
	}
	return exitFailure
}

// flagsFromEnvironment fills each flag that the command line left out.
func flagsFromEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(f *pflag.Flag) {
		name := "TOLLGATE_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !f.Changed {
			if flags.Set(f.Name, value) != nil {
				// The value may be a secret, so it is not repeated.
				err = errors.Join(err, fmt.Errorf("%s is not a valid value for --%s", name, f.Name))
			}
		}
	})
	return err
}

// require marks flags that a command cannot run without.
func require(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// group returns a command that only holds others.
func group(use, short string, members ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		return usagef("%s needs a command", use)
	}}
	cmd.AddCommand(members...)
	return cmd
}
