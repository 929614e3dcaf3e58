package console

import (
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/fault"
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

func dayName(day calendar.Date) string { return day.Time().Format("January 2, 2006") }

// changeFrom says by what share an amount has moved. It is empty if there was nothing to move from.
func changeFrom(before, now decimal.Decimal) string {
	if !before.IsPositive() {
		return ""
	}
	percent := now.Sub(before).Shift(2).DivRound(before, 1)
	if percent.IsNegative() {
		return "down " + words.Grouped(percent.Neg().StringFixed(1)) + "%"
	}
	return "up " + words.Grouped(percent.StringFixed(1)) + "%"
}

// sentence makes one of a message that was written to follow a colon. A file's name or an id at its start keeps its spelling.
func sentence(text string) string {
	if text == "" {
		return ""
	}
	word, _, _ := strings.Cut(text, " ")
	if first := text[0]; 'a' <= first && first <= 'z' && !strings.ContainsAny(strings.TrimSuffix(word, "."), "./_") {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// faultInWords is sentence for a fault. One that starts with a name keeps its spelling.
func faultInWords(f fault.Fault) string {
	if f.File == "" {
		return sentence(f.Error())
	}
	return strings.TrimSuffix(f.Error(), ".") + "."
}
