package console

import (
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/calendar"
)

func minutes(ms int64) string { return ratio(ms, 60_000) }

// ratio divides to one place. It is empty if there is nothing to divide by.
func ratio(part, all int64) string {
	if all == 0 {
		return ""
	}
	return decimal.NewFromInt(part).DivRound(decimal.NewFromInt(all), 1).StringFixed(1)
}

func monthName(month calendar.Period) string { return month.First.Time().Format("January 2006") }

// sentence makes one of a message that was written to follow a colon.
func sentence(text string) string {
	if text == "" {
		return ""
	}
	if first := text[0]; 'a' <= first && first <= 'z' {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}
