package tariff_test

import (
	"encoding/csv"
	"os"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/tariff"
)

// Each row of the filings must be what a look-up gives, on the day it begins, for all that its
// qualifier describes.
func TestBuiltInTariffsHoldEveryPricedRow(t *testing.T) {
	file, err := os.Open("testdata/rates.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 200 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	tariffs := tariff.BuiltIn()
	for _, row := range rows[1:] {
		filed, section, name, qualifier, unit, want, day, item := tariffs[row[0]], row[1], row[2], row[3], row[4], row[5], date(row[6]), row[7]
		check := func(got decimal.Decimal, gotSection string, from calendar.Date) {
			// A first and an additional rate share a row, and so its section.
			if !got.Equal(decimal.RequireFromString(want)) || gotSection != section || from != day {
				t.Errorf("%v: got %s from %s in %s", row, got, from, gotSection)
			}
		}
		for _, c := range casesFor(name, qualifier) {
			if tariff.IsElement(item) {
				if rate, err := filed.Rate(tariff.Element(item), c, day); rate == nil {
					t.Errorf("%v: no rate for %+v: %v", row, c, err)
				} else {
					check(rate.Amount, rate.Section, rate.From)
				}
				continue
			}
			charge, err := filed.Charge(item, perFor(item, unit), c.ILECArea, day)
			switch {
			case charge == nil:
				t.Errorf("%v: no charge: %v", row, err)
			case strings.Contains(qualifier, "additional") && charge.Additional.Valid:
				check(charge.Additional.Decimal, charge.Section, charge.From)
			default:
				check(charge.Rate.Decimal, charge.Section, charge.From)
			}
		}
	}
}

func perFor(item, unit string) tariff.Per {
	switch {
	case item == "payphone_recovery":
		return tariff.PerPayphoneCall
	case unit == "attempt", unit == "call":
		return tariff.PerAttempt
	case unit == "month-mile":
		return tariff.PerMile
	case unit == "month", unit == "message":
		return tariff.Per(unit)
	}
	return tariff.PerOnce
}

func casesFor(name, qualifier string) (cases []tariff.Case) {
	has := func(word string) bool { return strings.Contains(qualifier, word) }
	c := tariff.Case{Service: tariff.Access, Owner: tariff.Other, VoIP: strings.HasPrefix(name, "VoIP")}
	if has("transit") || strings.HasPrefix(name, "Transit") {
		c.Service = tariff.Transit
	}
	if has("affiliate") {
		c.Owner = tariff.Affiliate
	}
	for _, c.ILECArea = range []string{"frontier", "other"} {
		if has("Frontier") && c.ILECArea != "frontier" || has("Other ILEC") && c.ILECArea != "other" {
			continue
		}
		either := !has("originating") && !has("terminating")
		if c.Direction, c.TollFree = tariff.Terminating, false; either || has("terminating") {
			cases = append(cases, c)
		}
		if c.Direction = tariff.Originating; !either && !has("originating") {
			continue
		}
		if !has("; 8YY") {
			cases = append(cases, c)
		}
		if c.TollFree = true; !has("non-8YY") {
			cases = append(cases, c)
		}
	}
	return cases
}

func date(text string) calendar.Date {
	d, err := calendar.ParseDate(text)
	if err != nil {
		panic(err)
	}
	return d
}
