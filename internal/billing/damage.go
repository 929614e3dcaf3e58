package billing

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/fault"
)

// Damage is what Kafka and ClickHouse are known to have lost, and nobody has acknowledged.
type Damage struct {
	Losses []store.Loss
	// Invoices are the numbers that may have been issued, and whose run may be what was lost.
	Invoices []string
}

// ReadDamage returns the damage that is on record.
func ReadDamage(ctx context.Context, db *store.Store) (d Damage, err error) {
	if err := db.CheckNewestParts(ctx); err != nil {
		return d, err
	}
	if d.Losses, err = db.Losses(ctx); err != nil || !slices.ContainsFunc(d.Losses, touchesInvoices) {
		return d, err
	}
	d.Invoices, err = db.OrphanedInvoices(ctx)
	return d, err
}

// ToInvoices returns the part of the damage that is to issued invoices.
func (d Damage) ToInvoices() Damage {
	d.Losses = slices.DeleteFunc(slices.Clone(d.Losses), func(l store.Loss) bool { return !touchesInvoices(l) })
	return d
}

func touchesInvoices(l store.Loss) bool {
	return l.Table == "invoice_runs" || strings.HasPrefix(l.Table, "attempted_")
}

const thenAcknowledge = ", then run 'tollgate reconcile --acknowledge'"

// Warnings says what was lost, and what to do about it.
func (d Damage) Warnings() (warnings fault.List) {
	for _, l := range d.Losses {
		warning := partWarning(l)
		if l.Table == "" {
			warning = messagesWarning(l.Messages)
		}
		// A process that is stopped at the wrong moment notices one loss twice.
		if !slices.Contains(warnings, warning) {
			warnings.Add(warning)
		}
	}
	if len(d.Invoices) > 0 {
		warnings.Add(fault.Fault{
			Problem: "invoices " + strings.Join(d.Invoices, ", ") + " were written, and are not on record as issued",
			Fix:     "if they went out, restore a backup that has them, or set billing.first_invoice above them, so that no number is given twice",
		})
	}
	return warnings
}

func messagesWarning(l kafka.Loss) fault.Fault {
	problem := fmt.Sprintf("Kafka lost messages that may not have been read: %s, partition %d, %s", l.Topic, l.Partition, l.Offsets())
	if !l.Since.IsZero() {
		problem += ", taken from " + l.Since.UTC().Format(time.RFC3339) + " on"
	}
	if l.IsRaw() {
		return fault.Fault{Problem: problem, Fix: "have that topic's producers send them again" + thenAcknowledge}
	}
	return fault.Fault{Problem: problem, Fix: "send again each source that is named as missing, and look for gaps" + thenAcknowledge}
}

func partWarning(l store.Loss) fault.Fault {
	problem := fmt.Sprintf("ClickHouse set aside a broken part of table %s (%s)", l.Table, l.Part)
	switch {
	case touchesInvoices(l):
		return fault.Fault{
			Problem: problem + ", which holds issued invoices",
			Fix:     "restore the last backup, or compare the stored invoices with those that went out" + thenAcknowledge,
		}
	case l.Table == "decisions":
		return fault.Fault{
			Problem: problem + ", which holds withdrawals and other decisions",
			Fix:     "restore the last backup, or repeat each decision that is missing from the SQL view decisions" + thenAcknowledge,
		}
	case l.Replayed:
		problem += ", and what Kafka still had was stored again"
	}
	return fault.Fault{Problem: problem, Fix: "send again each source that is named as missing, or restore the last backup" + thenAcknowledge}
}
