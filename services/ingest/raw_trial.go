package ingest

import (
	"bytes"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

// A trial is a sink that holds a small message's records until it is known which load they go in.
type trial struct {
	format   string
	records  []cdr.Record
	halves   []formats.Half
	warnings []fault.Fault
	rejected bool
}

// sound reads a message in place of the last, and reports whether it has records and no reject.
func (t *trial) sound(message []byte, opts formats.Options) bool {
	*t = trial{records: t.records[:0], halves: t.halves[:0], warnings: t.warnings[:0]}
	result, err := intake.Read(bytes.NewReader(message), opts, t)
	t.format = result.Format
	return err == nil && !t.rejected && (len(t.records) > 0 || len(t.halves) > 0 || result.Skipped > 0)
}

// giveTo hands over what a sound message had.
func (t *trial) giveTo(to atOffset) error {
	to.receipt.Format = t.format
	for _, warning := range t.warnings {
		to.Warn(warning)
	}
	for i := range t.records {
		if err := to.Record(0, &t.records[i]); err != nil {
			return err
		}
	}
	for _, half := range t.halves {
		if err := to.Half(half); err != nil {
			return err
		}
	}
	return nil
}

func (t *trial) Record(_ int64, r *cdr.Record) error {
	t.records = append(t.records, *r)
	return nil
}

func (t *trial) Half(h formats.Half) error {
	t.halves = append(t.halves, h)
	return nil
}

func (t *trial) Reject(fault.Fault, string) error {
	t.rejected = true
	return nil
}

func (t *trial) Warn(f fault.Fault) { t.warnings = append(t.warnings, f) }
