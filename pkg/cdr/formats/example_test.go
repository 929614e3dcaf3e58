package formats_test

import (
	"fmt"
	"log"
	"strings"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

// A printer is a Sink that prints what it is given.
type printer struct{}

func (printer) Record(line int64, r *cdr.Record) error {
	fmt.Println("line", line, "is call", r.CallID, "seized at", r.SeizedAt)
	return nil
}

func (printer) Reject(f fault.Fault, _ string) error {
	fmt.Println("line", f.Line, "is rejected:", f.Field, f.Problem)
	return nil
}

func (printer) Half(formats.Half) error { return nil }
func (printer) Warn(f fault.Fault)      { fmt.Println("warning:", f) }

func ExampleRead() {
	const file = `switch,call_id,seized_at,answered_at,released_at,calling,called,ingress,egress
TNDMWVAA01T,a1,2024-03-04T09:00:00-05:00,,2024-03-04T09:00:20-05:00,3047200100,2125550123,90,10
TNDMWVAA01T,a2,2024-03-04T09:05:00-05:00,,,3047200100,2125550123,90,10
`
	if _, err := formats.Read(strings.NewReader(file), formats.Options{Name: "calls.csv"}, printer{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// line 2 is call a1 seized at 2024-03-04T14:00:00.000Z
	// line 3 is rejected: released_at is empty
}
