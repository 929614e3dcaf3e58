package blocking_test

import (
	"fmt"

	"tollgate.example/tollgate/pkg/blocking"
)

func ExampleErlangB() {
	fmt.Printf("24 trunks turn away %.1f%% of the calls when 20 erlangs are offered\n", 100*blocking.ErlangB(24, 20))
	// Output: 24 trunks turn away 6.6% of the calls when 20 erlangs are offered
}
