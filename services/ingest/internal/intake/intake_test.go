package intake_test

import (
	"errors"
	"testing"

	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/services/ingest/internal/intake"
)

type panicking struct{}

func (panicking) Read([]byte) (int, error) { panic("3045550101") }

func TestPanicIsAFault(t *testing.T) {
	_, err := intake.Read(panicking{}, formats.Options{Name: "a.csv"}, &intake.Tally{})
	if f, ok := errors.AsType[fault.Fault](err); !ok || f.File != "a.csv" {
		t.Fatalf("got %v, want a fault in a.csv", err)
	}
}
