package carrier_test

import (
	"fmt"
	"log"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/pkg/carrier"
)

func ExampleLoad() {
	// For a folder on disk, give os.DirFS("carrier").
	folder, err := carrier.Load(examples.Starter())
	if err != nil {
		log.Fatal(err)
	}
	group := folder.Office("TNDMWVAA01T").TrunkGroup("10")
	fmt.Println(group, "belongs to", group.Customer.Name)
	// Output: TNDMWVAA01T/10 belongs to Alder Long Distance
}
