package main

import (
	"errors"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"tollgate.example/tollgate/services/ingest"
)

var defaultHTTPLimits = ingest.HTTPConfig{MaxBody: 64 << 20, MaxUnpacked: 512 << 20, MaxLag: 100_000}

func addIngestFlags(flags *pflag.FlagSet, config *ingest.Config) {
	config.HTTP = defaultHTTPLimits
	flags.Var((*mebibytes)(&config.HTTP.MaxBody), "max-body", "the largest body that may be posted")
	flags.Var((*mebibytes)(&config.HTTP.MaxUnpacked), "max-unpacked", "the most that a posted body may unpack to")
	flags.Int64Var(&config.HTTP.MaxLag, "max-lag", config.HTTP.MaxLag, "tell senders to wait while the pipeline is this many `messages` behind; 0 never does")
	flags.StringVar(&config.Watch.Dir, "watch", "", "read the files in this `folder` as they come and grow")
	flags.StringVar(&config.Watch.State, "watch-state", "", "the `file` that keeps how far each has been read (default: watch.jsonl under --data)")
	flags.DurationVar(&config.Watch.Rest, "watch-rest", 5*time.Second, "how long a watched file must stay the same to be taken as whole")
}

// mebibytes is a size in bytes that is typed in MiB.
type mebibytes int64

func (m *mebibytes) Type() string   { return "MiB" }
func (m *mebibytes) String() string { return strconv.FormatInt(int64(*m>>20), 10) }

func (m *mebibytes) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < 1 {
		return errors.New("give a whole number of MiB, such as 64")
	}
	*m = mebibytes(n << 20)
	return nil
}
