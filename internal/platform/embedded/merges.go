package embedded

import (
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// mergeNiceness gives a merge about a tenth of the processor that a query or an insert gets, when both want it.
const mergeNiceness = 10

// putMergesLast has the engine's merges give way to work that someone waits for. They would otherwise take a quarter
// of a bulk load's time. The engine has a setting for this, which only a privileged process may use.
func putMergesLast() {
	// The threads start with the first table, and last as long as the engine.
	for before := 0; ; time.Sleep(250 * time.Millisecond) {
		threads, err := os.ReadDir("/proc/self/task")
		if err != nil {
			return // not Linux
		}
		found := 0
		for _, thread := range threads {
			name, _ := os.ReadFile("/proc/self/task/" + thread.Name() + "/comm") // it may have ended
			if id, err := strconv.Atoi(thread.Name()); err == nil && strings.HasPrefix(string(name), "MergeMutate") {
				_ = syscall.Setpriority(syscall.PRIO_PROCESS, id, mergeNiceness) // it may be lower already
				found++
			}
		}
		if found > 0 && found == before {
			return
		}
		before = found
	}
}
