package tariff_test

import (
	"fmt"
	"log"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

func ExampleTariff_Rate() {
	westVirginia := tariff.BuiltIn()["airus-wv"]
	call := tariff.Case{Direction: tariff.Originating, Service: tariff.Access, Owner: tariff.Company}
	rate, err := westVirginia.Rate(tariff.EndOfficeSwitching, call, calendar.On(2024, time.March, 4))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rate.Amount, "a minute, in section", rate.Section)
	// Output: 0.003722 a minute, in section 5.1.2
}
