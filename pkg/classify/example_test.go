package classify_test

import (
	"fmt"
	"log"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
)

func ExampleClassifier_Classify() {
	folder, err := carrier.Load(examples.Starter())
	if err != nil {
		log.Fatal(err)
	}
	// A call of ten hours, from West Virginia to New York, that leaves the tandem on Alder's trunk group.
	seized := time.Date(2024, time.March, 4, 14, 0, 0, 0, time.UTC)
	call := cdr.Record{
		Switch: "TNDMWVAA01T", CallID: "a1", Calling: "3047200100", Called: "2125550123", Ingress: "90", Egress: "10",
		SeizedAt: cdr.At(seized), AnsweredAt: cdr.At(seized), ReleasedAt: cdr.At(seized.Add(10 * time.Hour)),
	}
	class, _ := classify.New(folder).Classify(&call)
	fmt.Println(class.Payer, "pays for", class.Direction, class.Jurisdiction, class.Service)
	// Output: alder pays for originating interstate access
}
