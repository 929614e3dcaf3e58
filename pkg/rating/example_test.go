package rating_test

import (
	"fmt"
	"log"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

func ExampleRater_Rate() {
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
	for _, charge := range card.Charges {
		if charge.Element == tariff.TandemSwitching {
			fmt.Println(charge.Rate, "a minute, under", charge.Tariff, charge.Section)
		}
	}
	// Output: 0.0015 a minute, under my-interstate 2.1
}
