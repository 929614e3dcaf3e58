package app

import (
	"context"
	"os"
	"path/filepath"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/internal/tools/doctor"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/aggregator"
)

// Examine runs each check that the ones before it allow. Unlike other commands, it makes no topic or table on a cluster.
func Examine(ctx context.Context, options Options, d *doctor.Doctor, secrets []string, thorough bool) {
	a := newApp(options)
	defer a.Close()
	if options.Data != "" {
		d.Disk(options.Data)
		secrets = append(secrets, embedded.SecretFiles(options.Data)...)
	}
	d.Secrets(secrets)
	if options.embedsClickHouse() && !d.Engine(ctx, options.Status) {
		return
	}
	alone, joined := a.joinForDoctor(ctx, d)
	if !joined {
		return
	}
	asking, cancel := context.WithTimeout(ctx, a.Patience)
	defer cancel()
	sound, founded := d.ClickHouse(asking, a.Store)
	asking, cancel = context.WithTimeout(ctx, a.Patience)
	defer cancel()
	if answers := d.Kafka(asking, a.Kafka); !answers || !sound || !founded {
		return
	}
	switch {
	case !alone:
		d.RoundTrip(ctx, a.Env)
	case options.Folder == nil:
		d.Note("round trip", "was not tried, since no serve is running; start one, or give --config")
	default:
		a.runPipeline(ctx, aggregator.Bulk())
		d.RoundTrip(ctx, a.Env)
	}
	d.Losses(ctx, a.Store, thorough, func() (fault.List, error) {
		damage, err := billing.ReadDamage(ctx, a.Store)
		return damage.Warnings(), err
	})
}

// joinForDoctor opens both connections. alone says that this process had to start the embedded engines.
func (a *App) joinForDoctor(ctx context.Context, d *doctor.Doctor) (alone, joined bool) {
	var err error
	if a.options.embedsKafka() || a.options.embedsClickHouse() {
		if _, err := os.Stat(filepath.Join(a.options.Data, enginesLock)); err != nil {
			d.Note("data", a.options.Data+" is not a data folder yet; start 'tollgate serve', and run this again")
			return false, false
		}
		alone, err = a.joinData(ctx, true)
	}
	if err == nil {
		err = a.openKafka()
	}
	switch {
	case err == nil && alone && a.options.embedsClickHouse():
		err = a.connectOwnStore(ctx)
	case err == nil:
		err = a.openStore()
	}
	return alone, err == nil || d.Check("data", err, "")
}

// connectOwnStore does what a serve would have done at its start.
func (a *App) connectOwnStore(ctx context.Context) error {
	if err := a.connectStore(ctx); err != nil {
		return err
	}
	losses, err := a.brokerLosses()
	if err != nil {
		return err
	}
	return a.Store.AddKafkaLosses(ctx, losses...)
}
