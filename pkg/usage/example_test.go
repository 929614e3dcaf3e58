package usage_test

import (
	"fmt"
	"log"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

func ExampleBill() {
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
	card := rating.New(folder).Rate(class, folder.Basis, call.SeizedAt)
	march := calendar.MonthOf(calendar.Of(seized))
	statements := usage.Bill(folder, march, []usage.Sum{usage.SumOf(card, &call, folder.Company.Zone)})
	for _, line := range statements[0].Lines {
		fmt.Println(line.Element, line.Quantity, line.Amount.StringFixed(2))
	}
	// Output:
	// end_office_switching 600 1.20
	// tandem_switching 600 0.90
	// transport_facility 600 0.13
	// transport_termination 600 0.06
}
