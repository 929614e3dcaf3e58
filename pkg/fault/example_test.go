package fault_test

import (
	"fmt"

	"tollgate.example/tollgate/pkg/fault"
)

func ExampleList() {
	var faults fault.List
	faults.Add(fault.Fault{File: "customers.csv", Line: 3, Field: "kind", Problem: fault.Quote("icx") + " is not known", Fix: "use ixc"})
	fmt.Println(faults.Err())
	// Output: customers.csv:3: kind: "icx" is not known; use ixc
}
