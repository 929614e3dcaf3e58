package calendar_test

import (
	"fmt"
	"log"

	"tollgate.example/tollgate/pkg/calendar"
)

func ExampleParsePeriod() {
	month, err := calendar.ParsePeriod("2024-02")
	if err != nil {
		log.Fatal(err)
	}
	period := month.OnBillDay(15)
	fmt.Println(period.First, "to", period.Last, "is billed on", period.BillDate())
	// Output: 2024-02-15 to 2024-03-14 is billed on 2024-03-15
}
