package numbering_test

import (
	"fmt"

	"tollgate.example/tollgate/pkg/numbering"
)

func ExampleTable_Place() {
	table := numbering.NewTable()
	table.Add("304720", numbering.Place{State: "WV", LATA: "254"})
	// Seven digits take the switch's own area code. An area code alone gives only the state.
	fmt.Println(table.Place("7200100", "304").LATA, table.Place("+12125550123", "304").State)
	// Output: 254 NY
}
