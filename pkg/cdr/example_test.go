package cdr_test

import (
	"fmt"
	"time"

	"tollgate.example/tollgate/pkg/cdr"
)

func ExampleRecord_Check() {
	seized := time.Date(2024, time.March, 4, 14, 0, 0, 0, time.UTC)
	call := cdr.Record{Switch: "TNDMWVAA01T", CallID: "a1", SeizedAt: cdr.At(seized), ReleasedAt: cdr.At(seized.Add(-time.Minute))}
	if wrong := call.Check(); wrong != nil {
		fmt.Println(wrong.Field, wrong.Problem)
	}
	// Output: released_at is before the seizure
}
