package billing

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/pipeline"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal/progress"
	"tollgate.example/tollgate/pkg/fault"
)

// Absent is the records that are known of, and are not in the store.
type Absent struct {
	// Lost are the loads of which more was accepted than the store has.
	Lost []store.Shortfall
	// Unreadable names watched files, each with why it cannot be read.
	Unreadable []string
	Damage     Damage
}

// Any reports whether a bill made now would be incomplete.
func (a Absent) Any() bool { return len(a.Warnings()) > 0 }

// Within leaves out the losses that cannot be of calls seized from start until end.
func (a Absent) Within(start, end time.Time) Absent {
	a.Lost = slices.DeleteFunc(slices.Clone(a.Lost), func(l store.Shortfall) bool { return !l.From.Before(end) || !l.Until.After(start) })
	return a
}

// Warnings says what is absent, and what to do about it.
func (a Absent) Warnings() (warnings fault.List) {
	for _, l := range a.Lost {
		warning := fault.Fault{
			Problem: fmt.Sprintf("%d records of %s were accepted but never stored", l.Missing, l.Source),
			Fix:     "send it again" + thenAcknowledge,
		}
		if l.Missing == 1 {
			warning.Problem = fmt.Sprintf("1 record of %s was accepted but never stored", l.Source)
		}
		if l.Stored {
			warning.Problem = fmt.Sprintf("the store no longer has %s of %s (load %s)", words.Plural(l.Missing, "record"), l.Source, store.ReceiptID(l.Load))
			warning.Fix = "send it again, with --replace if you used that before; if this is still reported after that, run 'tollgate reconcile --acknowledge'"
		}
		warnings.Add(warning)
	}
	for _, file := range a.Unreadable {
		warnings.Add(fault.Fault{
			Problem: "a watched file is not in the bill: " + file,
			Fix:     "to bill without it, remove it or run 'tollgate reconcile --acknowledge'",
		})
	}
	return append(warnings, a.Damage.Warnings()...)
}

// Absent returns what was absent when the hours were last checked. Records that are on their way count too.
func (b *Books) Absent(ctx context.Context) (absent Absent, err error) {
	if absent.Lost, err = b.Store.Shortfalls(ctx); err != nil || b.Scratch {
		return absent, err
	}
	if absent.Unreadable, err = b.Store.Unreadable(ctx); err != nil {
		return absent, err
	}
	absent.Damage, err = ReadDamage(ctx, b.Store)
	return absent, err
}

// Await waits until all that was accepted has been stored and checked, and returns what is still absent.
// With no Kafka to ask, it takes the store as it is.
func (b *Books) Await(ctx context.Context) (Absent, error) {
	if b.Env.Kafka == nil {
		if err := b.Store.CatchUp(ctx); err != nil {
			return Absent{}, err
		}
		if err := b.Store.UpdateTotals(ctx, time.Time{}); err != nil {
			return Absent{}, err
		}
		damage, err := ReadDamage(ctx, b.Store)
		return Absent{Damage: damage}, err
	}
	defer progress.Spin(b.Status, "Waiting until every call is stored")()
	suspects, err := b.look(ctx)
	if err != nil || len(suspects.Lost) == 0 {
		return suspects, err
	}
	// A receipt can overtake its records, but not by a whole drain.
	absent, err := b.look(ctx)
	absent.Lost = slices.DeleteFunc(absent.Lost, func(s store.Shortfall) bool {
		return !slices.ContainsFunc(suspects.Lost, func(suspect store.Shortfall) bool { return suspect.Load == s.Load })
	})
	return absent, err
}

func (b *Books) look(ctx context.Context) (Absent, error) {
	if err := pipeline.Drain(ctx, b.Env); err != nil {
		return Absent{}, err
	}
	if err := b.audit(ctx); err != nil {
		return Absent{}, err
	}
	return b.Absent(ctx)
}

// audit brings the totals up to date, whatever has happened to the record of which hours have changed.
func (b *Books) audit(ctx context.Context) error {
	if err := b.Store.ForgetFutureStamps(ctx); err != nil {
		return err
	}
	losses, err := b.Store.Losses(ctx)
	if err != nil {
		return err
	}
	// A broken part may have been of any table.
	if slices.ContainsFunc(losses, func(l store.Loss) bool { return l.Table != "" }) {
		if err := b.Store.Recheck(ctx); err != nil {
			return err
		}
	}
	return b.Store.Audit(ctx)
}

// Acknowledge puts on record that someone has dealt with what is absent, so that it is no longer reported.
func (b *Books) Acknowledge(ctx context.Context, absent Absent, reason string) error {
	var damage []string
	for _, warning := range absent.Damage.Warnings() {
		damage = append(damage, warning.Problem)
	}
	if err := b.Store.Acknowledge(ctx, absent.Lost, slices.Concat(absent.Unreadable, damage), reason); err != nil {
		return err
	}
	return b.Store.AcknowledgeLosses(ctx, absent.Damage.Losses)
}
