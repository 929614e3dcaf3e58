// Package loads lists what was loaded, and lets people take it back: withdraw a load, dismiss a rejected record,
// or settle a held call. Each is first a plan that can be shown, and is then made with a reason.
package loads

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
	"tollgate.example/tollgate/pkg/fault"
)

// ErrNothing is matched by errors.Is where a plan finds nothing to do.
var ErrNothing = errors.New("nothing to do")

// List returns the loads that a filter picks, newest first. It does not wait for records that are on their way.
func List(ctx context.Context, books *billing.Books, f store.LoadFilter) ([]store.Load, error) {
	return books.Store.Loads(ctx, f)
}

// Stored is Await for the loads that were just sent.
func Stored(ctx context.Context, books *billing.Books, ids []uint64) ([]store.Load, error) {
	return Await(ctx, books, store.LoadFilter{IDs: ids})
}

// Await is List, once all that was accepted has been stored and counted.
func Await(ctx context.Context, books *billing.Books, f store.LoadFilter) (loads []store.Load, err error) {
	if _, err := books.Await(ctx); err != nil {
		return nil, err
	}
	if f.Source, err = fullName(ctx, books.Store, f.Source); err != nil {
		return nil, err
	}
	return List(ctx, books, f)
}

// fullName lets the end of a source's name, such as a file's without its folder, stand for the one source that has it.
func fullName(ctx context.Context, db *store.Store, name string) (string, error) {
	if name == "" {
		return "", nil
	}
	name = strings.TrimPrefix(name, "./")
	names, err := db.SourcesEndingIn(ctx, name)
	switch {
	case err != nil:
		return "", err
	case len(names) == 0:
		return "", fmt.Errorf("%w: no load came from %s; 'tollgate loads' lists them", ErrNothing, fault.Quote(name))
	case len(names) > 1 && names[0] != name:
		return "", billing.Refused{{Problem: fmt.Sprintf("%s could be any of %q", fault.Quote(name), names), Fix: "give the whole name"}}
	}
	return names[0], nil
}

func whole(n int64) string { return strconv.FormatInt(n, 10) }

// Table lists loads with their counts.
func Table(loads []store.Load, zone *time.Location) terminal.Table {
	table := terminal.Table{{"load", "received", "source", "format", "records", "new", "repeated", "different", "rejected", "halves", "status"}}
	for _, l := range loads {
		status := "loaded"
		if l.Withdrawn {
			status = "withdrawn"
		} else if l.Replace {
			status = "corrections"
		}
		table = append(table, []string{
			store.ReceiptID(l.ID), l.ReceivedAt.In(zone).Format(time.RFC3339), l.Source, l.Format,
			whole(l.Records), whole(l.New), whole(l.Repeated), whole(l.Different), whole(l.Rejected), whole(l.Halves), status,
		})
	}
	return table
}

// Outcome says in words what became of a load's records.
func Outcome(l store.Load) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s: %s new, %s repeated, %s different, %s rejected (load %s)\n", terminal.Harmless(l.Source),
		words.Plural(l.Records, "record"), words.Whole(l.New), words.Whole(l.Repeated), words.Whole(l.Different), words.Whole(l.Rejected),
		store.ReceiptID(l.ID))
	if l.Halves > 0 {
		fmt.Fprintf(&text, "  Records that are only part of a call: %s. Each call is counted above once its parts have been joined.\n", words.Whole(l.Halves))
	}
	if l.Different > 0 && l.Replace {
		text.WriteString("  The different records have replaced the stored ones.\n")
	} else if l.Different > 0 {
		text.WriteString("  A different record is not a correction, and may not be the one that is billed. " +
			"If these are corrections, send them again with --replace.\n")
	}
	return text.String()
}

// minutes writes milliseconds as whole minutes, rounded up.
func minutes(ms int64) int64 {
	return (ms + time.Minute.Milliseconds() - 1) / time.Minute.Milliseconds()
}

// shown is how many rows of a plan are printed.
const shown = 20

// head cuts a table down to its first rows, and says how many more there are.
func head(table terminal.Table) string {
	var text strings.Builder
	_ = table[:min(len(table), shown+1)].WriteText(&text) // a Builder never fails
	if more := len(table) - 1 - shown; more > 0 {
		fmt.Fprintf(&text, "and %s more\n", words.Whole(int64(more)))
	}
	return text.String()
}
