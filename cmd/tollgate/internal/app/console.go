package app

import (
	"context"
	"io"

	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/console"
	"tollgate.example/tollgate/services/ingest"
)

// newConsole lends the console a way in for uploads. It has one of its own, since the process may not run ingest.
func newConsole(env service.Env) *console.Service {
	in := ingest.New(env, ingest.Config{})
	return console.New(env, console.Config{
		Label: func(opts *formats.Options, l console.Labels) *fault.Fault {
			return ingest.Labels{Format: l.Format, Switch: l.Switch, Zone: l.Zone}.Apply(opts)
		},
		Send: func(ctx context.Context, file io.Reader, opts formats.Options, replace bool) (uint64, error) {
			receipt, err := in.Send(ctx, file, opts, ingest.Labels{Replace: replace})
			return receipt.GetReading(), err
		},
	})
}
