package embedded

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"syscall"

	"github.com/ebitengine/purego"
)

// childName is the name under which a binary starts itself to be ClickHouse. Its arguments are the
// library, a folder to remove if the parent dies (or nothing), and then ClickHouse's own.
const childName = "tollgate-clickhouse"

// sweeperName is what an orphaned child becomes, to remove the folder that is its one argument.
const sweeperName = "tollgate-sweeper"

// This is in init so that any binary that can start the engine, a test's too, can also be it.
func init() {
	if len(os.Args) == 2 && os.Args[0] == sweeperName {
		_ = os.RemoveAll(os.Args[1]) // nobody is left to tell
		os.Exit(0)
	}
	if len(os.Args) > 3 && os.Args[0] == childName {
		go exitWithParent(os.Args[2])
		fmt.Fprintln(os.Stderr, runEngine(os.Args[1], os.Args[3:]))
		os.Exit(1)
	}
}

// exitWithParent waits on a pipe that closes when the parent ends, however it ends.
func exitWithParent(scratch string) {
	_, _ = io.Copy(io.Discard, os.NewFile(3, "parent"))
	if self, err := os.Executable(); err == nil && scratch != "" {
		// Exec ends the engine's threads, which would otherwise make the folder again as it went.
		_ = syscall.Exec(self, []string{sweeperName, scratch}, nil) // if it fails, the engine must still stop
	}
	// Every write was synced, so there is nothing to wind down.
	_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
}

// runEngine returns only if the engine fails.
func runEngine(library string, args []string) error {
	handle, err := purego.Dlopen(library, purego.RTLD_LAZY|purego.RTLD_GLOBAL)
	if err != nil {
		return fmt.Errorf("loading %s: %w", library, err)
	}
	var run func(argc int32, argv **byte) uintptr
	var failure func(result uintptr) string
	var handleSignals func(enabled int32)
	for name, function := range map[string]any{
		"chdb_query_cmdline": &run, "chdb_result_error": &failure, "chdb_set_signal_handlers_enabled": &handleSignals,
	} {
		address, err := purego.Dlsym(handle, name)
		if err != nil {
			return fmt.Errorf("%s is not the ClickHouse engine: %w", library, err)
		}
		purego.RegisterFunc(function, address)
	}
	// With its own handlers, an engine that has crashed lingers for seconds and refuses every query.
	handleSignals(0)
	argv := make([]*byte, 0, len(args)+2)
	for _, arg := range append([]string{"clickhouse"}, args...) {
		argv = append(argv, &append([]byte(arg), 0)[0])
	}
	argv = append(argv, nil)
	result := run(int32(len(argv)-1), &argv[0])
	runtime.KeepAlive(argv)
	return fmt.Errorf("the engine stopped: %s", failure(result))
}
