package billing

import (
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/usage"
)

func TestWhichNarrowedFactorsTheFirstReleaseApplied(t *testing.T) {
	row := func(name carrier.FactorName, percent int64, year int, office string) carrier.Factor {
		return carrier.Factor{
			Customer: "a", State: "WV", Name: name, Percent: decimal.NewFromInt(percent), Effective: calendar.On(year, 1, 1), EndOffice: office,
		}
	}
	issued := []invoice.Invoice{{
		Account: usage.Account{Customer: "a", State: "WV"}, Period: calendar.MonthOf(calendar.On(2024, 3, 1)),
		Factors: []usage.Applied{
			{Name: "piu", Percent: decimal.NewFromInt(70), Source: "reported by the customer, effective 2024-01-01"},
			{Name: "pvu", Percent: decimal.NewFromInt(28), Source: "the customer's 10%, and the company's 20% of the rest"},
		},
	}}
	for _, c := range []struct {
		name    string
		rows    []carrier.Factor
		widened int
	}{
		{"the row that it lists", []carrier.Factor{row(carrier.PIU, 20, 2023, ""), row(carrier.PIU, 70, 2024, "E")}, 1},
		{"a customer's own PVU", []carrier.Factor{row(carrier.PVU, 10, 2024, "E")}, 1},
		{"not another percent", []carrier.Factor{row(carrier.PIU, 71, 2024, "E"), row(carrier.PVU, 1, 2024, "E")}, 0},
		{"not another date", []carrier.Factor{row(carrier.PIU, 70, 2023, "E"), row(carrier.PVU, 10, 2025, "E")}, 0},
		{"not where a general row explains it", []carrier.Factor{row(carrier.PVU, 10, 2023, ""), row(carrier.PVU, 10, 2024, "E")}, 0},
	} {
		folder := &carrier.Folder{Factors: c.rows}
		if got := len(widenFactors(folder, issued).Factors) - len(folder.Factors); got != c.widened {
			t.Errorf("%s: %d rows are widened", c.name, got)
		}
	}
}

func TestEachBillDayKeepsTheReadingOfItsOwnLastPeriod(t *testing.T) {
	march := calendar.MonthOf(calendar.On(2024, 3, 1))
	runs := store.Runs{{Period: march, Edition: 1}, {Period: march.OnBillDay(15), Edition: 2}}
	r := newReckoner(nil, new(carrier.Folder), runs, nil, nil)
	for period, want := range map[calendar.Period]reading{
		march: {1, 1}, march.Add(1): {2, 1}, march.OnBillDay(15).Add(1): {2, 2},
	} {
		if got := r.readingOf(period); got != want {
			t.Errorf("%s is read as %v, want %v", period.First, got, want)
		}
	}
}
