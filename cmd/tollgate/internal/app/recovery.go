package app

import (
	"context"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/pipeline/recovery"
	"tollgate.example/tollgate/internal/platform/embedded"
	"tollgate.example/tollgate/services/aggregator"
	"tollgate.example/tollgate/services/ingest"
)

// guard sets up the watch for what the engines lose, once both are connected. Scratch engines are never started twice, and need none.
func (a *App) guard() {
	if a.Kafka == nil || a.Store == nil || a.options.Kafka.Scratch {
		return
	}
	a.recovery = &recovery.Recovery{
		Env: a.Env, Spare: recovery.NewSpare(a.options.Data), BrokerLosses: a.brokerLosses,
		Ingest: ingest.Replayer, Aggregator: aggregator.Replayer,
	}
	a.Settle = a.recovery.Settle
	a.Kafka.SetWitness(kafka.Witness{
		Spare:  a.recovery.Spare,
		Record: func(ctx context.Context, l kafka.Loss) error { return a.Store.AddKafkaLosses(ctx, l) },
	})
}

func (a *App) brokerLosses() (losses []kafka.Loss, err error) {
	if a.options.Data == "" {
		return nil, nil
	}
	found, err := embedded.BrokerLosses(a.options.Data)
	for _, l := range found {
		losses = append(losses, kafka.Loss(l))
	}
	return losses, err
}

// disk measures the one under the data folder, which there must be.
func (a *App) disk() (embedded.Disk, error) { return embedded.DiskOf(a.options.Data) }

func (a *App) diskFull() error {
	disk, err := a.disk()
	if err != nil {
		return nil //nolint:nilerr // a disk that cannot be measured is not known to be full
	}
	return disk.Full()
}
