package billing

import (
	"context"
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/fault"
)

// Absent is the records that are known of, and are not in the store.
type Absent struct {
	// Lost are the loads of which Kafka took more than has come out.
	Lost []store.Shortfall
	// Unreadable names watched files, each with why it cannot be read.
	Unreadable []string
}

// Any reports whether a bill made now would be incomplete.
func (a Absent) Any() bool { return len(a.Warnings()) > 0 }

// Warnings says what is absent, and what to do about it.
func (a Absent) Warnings() (warnings fault.List) {
	for _, l := range a.Lost {
		warnings.Add(fault.Fault{
			Problem: fmt.Sprintf("%d records of %s were accepted but never stored", l.Missing, l.Source),
			Fix:     "send it again, then run 'tollgate reconcile --acknowledge'",
		})
	}
	for _, file := range a.Unreadable {
		warnings.Add(fault.Fault{Problem: "a watched file is not in the bill: " + file})
	}
	return warnings
}

// Await waits until all that was accepted has been stored, and returns what is still absent.
// With no Kafka to ask, it takes the store as it is.
func (b *Books) Await(ctx context.Context) (absent Absent, err error) {
	if b.Env.Kafka == nil {
		return absent, b.Store.CatchUp(ctx)
	}
	defer progress.Spin(b.Status, "Waiting until every call is stored")()
	if absent.Lost, err = b.lost(ctx); err != nil {
		return absent, err
	}
	absent.Unreadable, err = b.Store.Unreadable(ctx)
	return absent, err
}

func (b *Books) lost(ctx context.Context) (lost []store.Shortfall, err error) {
	look := func() ([]store.Shortfall, error) {
		if err := pipeline.Drain(ctx, b.Env); err != nil {
			return nil, err
		}
		return b.Store.Shortfalls(ctx)
	}
	suspects, err := look()
	if err != nil || len(suspects) == 0 {
		return nil, err
	}
	// A receipt can overtake its records, but not by a whole drain.
	lost, err = look()
	return slices.DeleteFunc(lost, func(s store.Shortfall) bool {
		return !slices.ContainsFunc(suspects, func(suspect store.Shortfall) bool { return suspect.Load == s.Load })
	}), err
}
