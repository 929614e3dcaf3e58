package billing

import (
	"errors"
	"io"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/fault"
)

// mostProblems is how many of a file's rejects and doubts a trial keeps.
const mostProblems = 5

// A Trial is what a file of calls would bring, if it were loaded.
type Trial struct {
	Format string
	// Records are all that were read. Held counts the calls that the carrier folder could not bill as it is.
	Records, Rejected, Held int64
	// First and Last are the earliest and latest seizures, by which a wrong month or time zone shows.
	First, Last time.Time
	// Problems are the first rejects and doubts.
	Problems fault.List
}

// Try reads a file of calls, and stores nothing. A file of which nothing can be read gives a fault.Fault.
func (b *Books) Try(file io.Reader, opts formats.Options) (Trial, error) {
	sink := &trialSink{classifier: classify.New(b.Folder)}
	opts.PairAll = true
	result, err := formats.Read(file, opts, sink)
	sink.Format = result.Format
	if f, ok := errors.AsType[fault.Fault](err); ok && sink.Records > 0 {
		err = sink.Reject(f, "") // as a load counts the rest of such a file
	}
	return sink.Trial, err
}

type trialSink struct {
	Trial
	classifier *classify.Classifier
}

func (t *trialSink) Record(_ int64, r *cdr.Record) error {
	t.Records++
	if class, _ := t.classifier.Classify(r); class.Outcome == classify.Held {
		t.Held++
	}
	seized := r.SeizedAt.Time()
	if t.First.IsZero() || seized.Before(t.First) {
		t.First = seized
	}
	if seized.After(t.Last) {
		t.Last = seized
	}
	return nil
}

func (t *trialSink) Half(h formats.Half) error {
	if h.Kind == formats.Row || h.Kind == formats.Incoming || h.Kind == formats.Outgoing {
		return t.Record(h.Line, &h.Record) // each is usually a whole call
	}
	t.Records++
	return nil
}

func (t *trialSink) Reject(f fault.Fault, _ string) error {
	t.Records++
	t.Rejected++
	t.Warn(f)
	return nil
}

func (t *trialSink) Warn(f fault.Fault) {
	if len(t.Problems) < mostProblems {
		t.Problems.Add(f)
	}
}
