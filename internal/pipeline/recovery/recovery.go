// Package recovery puts on record what Kafka or ClickHouse has lost, and brings back what Kafka still has of it.
// Every step is safe to repeat, and any process with both engines may take it.
package recovery

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/pairing"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
)

// A Recovery looks after one deployment.
type Recovery struct {
	Env   service.Env
	Spare Spare
	// BrokerLosses returns what an embedded broker was found to have lost when it started.
	BrokerLosses func() ([]kafka.Loss, error)
	// Ingest and Aggregator return those services as consumers of old messages.
	Ingest, Aggregator func(service.Env) kafka.Consumer
}

const (
	spareEvery = time.Second
	lookEvery  = 5 * time.Second
	// settleAfter is how old a publication is before a serve sees whether it arrived.
	settleAfter = time.Minute
	// mostRounds bounds how often Settle sends the same calls.
	mostRounds = 6
)

// KeepSpares delivers the spare receipts until ctx ends.
func (r *Recovery) KeepSpares(ctx context.Context) {
	r.Env.Every(ctx, spareEvery, "spare receipts", r.deliverSpares)
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), spareEvery)
	defer cancel()
	_ = r.deliverSpares(leaving) // what is on disk waits for the next start
}

// Watch tells seen how many losses wait for a person, until ctx ends. A process that runs the aggregator also mends them.
func (r *Recovery) Watch(ctx context.Context, seen func(losses int)) {
	logged := map[uint64]bool{}
	r.Env.Follow(ctx, lookEvery, "recovery", func(ctx context.Context) error {
		losses, err := r.notice(ctx)
		if err != nil {
			return err
		}
		seen(len(losses))
		for _, l := range losses {
			if !logged[l.ID] {
				logged[l.ID] = true
				r.Env.Log.Error("an engine has lost data; run 'tollgate reconcile'", "in", l.Table+l.Messages.Topic)
			}
		}
		if !r.Env.Kafka.Consumes(kafka.Aggregator) {
			return nil
		}
		unsettled, err := r.Env.Store.Publications(ctx, time.Now().Add(-settleAfter))
		if err != nil || len(unsettled) == 0 && !slices.ContainsFunc(losses, func(l store.Loss) bool { return !l.Replayed }) {
			return err
		}
		return r.Settle(ctx)
	})
}

func (r *Recovery) deliverSpares(ctx context.Context) error {
	return r.Spare.Deliver(func(values [][]byte) error {
		if len(values) == 0 {
			return r.Env.Store.Ping(ctx)
		}
		var receipts []*pb.Receipt
		for _, value := range values {
			// A copy that is damaged names no load, and the one in Kafka stands.
			if receipt, err := wire.DecodeReceipt(kafka.Message{Topic: kafka.Receipts, Value: value}); err == nil {
				receipts = append(receipts, receipt)
			}
		}
		return r.Env.Store.AddReceipts(ctx, receipts)
	})
}

// notice puts on record what the engines lost before they last started, and returns every open loss.
func (r *Recovery) notice(ctx context.Context) ([]store.Loss, error) {
	found, err := r.BrokerLosses()
	if err == nil {
		err = r.Env.Store.CheckNewestParts(ctx)
	}
	if err == nil {
		err = r.Env.Store.AddKafkaLosses(ctx, found...)
	}
	if err != nil {
		return nil, err
	}
	return r.Env.Store.Losses(ctx)
}

// Settle waits until all that was accepted before now has been stored, as far as either engine still has it.
func (r *Recovery) Settle(ctx context.Context) error {
	if err := r.deliverSpares(ctx); err != nil {
		return err
	}
	for range mostRounds {
		if sent, err := r.round(ctx); err != nil || !sent {
			return err
		}
	}
	return errors.New("calls were sent through Kafka again and again, and were not stored; run 'tollgate doctor'")
}

// round drains the pipeline, and reports whether it then sent anything again.
func (r *Recovery) round(ctx context.Context) (sent bool, err error) {
	db := r.Env.Store
	// A damaged part that is still in place would stop the aggregator, and so the drain.
	if err := db.CheckNewestParts(ctx); err != nil {
		return false, err
	}
	began, err := db.Now(ctx)
	if err != nil {
		return false, err
	}
	if err := r.Env.Drain(ctx); err != nil {
		return false, err
	}
	losses, err := r.notice(ctx)
	if err != nil {
		return false, err
	}
	if losses = slices.DeleteFunc(losses, func(l store.Loss) bool { return l.Replayed }); len(losses) > 0 {
		return true, r.replay(ctx, losses)
	}
	return pairing.SendLost(ctx, r.Env, began)
}

func (r *Recovery) replay(ctx context.Context, losses []store.Loss) error {
	var tables []string
	for _, l := range losses {
		if l.Table != "" {
			tables = append(tables, l.Table)
		}
	}
	if len(tables) > 0 {
		if err := r.storeAgain(ctx, tables); err != nil {
			return fmt.Errorf("storing again what Kafka still has: %w", err)
		}
	}
	if err := r.resendShortfalls(ctx); err != nil {
		return fmt.Errorf("sending again what Kafka still has: %w", err)
	}
	return r.Env.Store.MarkReplayed(ctx, losses)
}

// storeAgain stores everything again, since it is not known which rows the tables have lost.
func (r *Recovery) storeAgain(ctx context.Context, tables []string) error {
	if err := r.Env.Kafka.Replay(ctx, r.Aggregator(r.Env), r.Env.Patience); err != nil {
		return err
	}
	// Halves keep the calls that were made of them for longer than Kafka does.
	if slices.Contains(tables, "calls") || slices.Contains(tables, "publications") {
		if err := r.Env.Store.RelistPaired(ctx); err != nil {
			return err
		}
	}
	if err := r.Env.Store.RelistUnpaired(ctx); err != nil {
		return err
	}
	return r.Env.Store.Recheck(ctx)
}

// resendShortfalls looks in the first two topics for the loads that are not stored whole, and sends them on again.
func (r *Recovery) resendShortfalls(ctx context.Context) error {
	shortfalls, err := r.Env.Store.Shortfalls(ctx)
	if err != nil || len(shortfalls) == 0 {
		return err
	}
	short := map[uint64]bool{}
	for _, s := range shortfalls {
		short[s.Load] = true
	}
	batches := kafka.Consumer{Stage: kafka.Classifier, Handle: func(ctx context.Context, messages []kafka.Message, out *kafka.Writer) error {
		for _, m := range messages {
			if short[wire.Decode(m).Reading] {
				if err := out.Write(ctx, kafka.Calls, m.Value); err != nil {
					return err
				}
			}
		}
		return nil
	}}
	if err := r.Env.Kafka.Replay(ctx, batches, r.Env.Patience); err != nil || r.Env.Folder == nil {
		return err
	}
	// Only a message that began a load is read again. Any other would be a new load, and could undo a withdrawal.
	raw := r.Ingest(r.Env)
	read := raw.Handle
	raw.Handle = func(ctx context.Context, messages []kafka.Message, out *kafka.Writer) error {
		for _, m := range messages {
			if short[wire.LoadOf(m)] {
				if err := read(ctx, []kafka.Message{m}, out); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return r.Env.Kafka.Replay(ctx, raw, r.Env.Patience)
}
