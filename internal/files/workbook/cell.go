package workbook

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/text"
)

// A cell is what the markup says about a value.
type cell struct {
	column, style int
	// kind is the cell's type, and is n or empty for a number.
	kind string
	// stored is the value in the markup, which for a shared string is its place in the list.
	stored          string
	formula, filled bool
}

// A style is what a number's format says that it means.
type style struct {
	date, clock, percent bool
	// elapsed is a length of time, whose hours may pass 24.
	elapsed bool
	// digits is the width of a code that is shown with leading zeros.
	digits int
}

// builtInFormats stands for the formats that a file gives only by number, where they are not plain numbers.
var builtInFormats = map[int]string{
	9: "0%", 10: "0%", 14: "y", 15: "y", 16: "y", 17: "y", 18: "h", 19: "h", 20: "h", 21: "h", 22: "y h", 45: "s", 46: "[h]", 47: "s",
}

var (
	// literals are the parts of a format that are only shown: quoted text, an escaped character, spacing, a colour, a locale.
	literals      = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|e[+-]`)
	elapsedFormat = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// storedNumber bounds the exponent, which would otherwise be written out.
	storedNumber = regexp.MustCompile(`^[+-]?[0-9]{0,40}\.?[0-9]{1,40}([eE][+-]?[0-9]{1,2})?$`)
)

func (b *Book) style(index int) style {
	if known, ok := b.styles[index]; ok {
		return known
	}
	formats := b.file.Styles.CellXfs
	if formats == nil || index < 0 || index >= len(formats.Xf) || formats.Xf[index].NumFmtID == nil {
		return style{}
	}
	id := *formats.Xf[index].NumFmtID
	format := builtInFormats[id]
	if own := b.file.Styles.NumFmts; own != nil {
		for _, f := range own.NumFmt {
			if f.NumFmtID == id {
				format = strings.ToLower(f.FormatCode)
			}
		}
	}
	b.styles[index] = styleOf(format)
	return b.styles[index]
}

func styleOf(format string) style {
	codes, _, _ := strings.Cut(literals.ReplaceAllString(format, ""), ";")
	s := style{
		elapsed: elapsedFormat.MatchString(format),
		clock:   strings.ContainsAny(codes, "hs"),
		percent: strings.Contains(codes, "%"),
	}
	s.date = strings.ContainsAny(codes, "yd") || strings.Contains(codes, "m") && !s.clock && !s.elapsed
	if strings.Trim(codes, "0") == "" {
		s.digits = min(len(codes), significant)
	}
	return s
}

// Excel works to 15 digits. It stores 17, of which the last two are only the error of a binary fraction.
const significant = 15

// text returns what a person would write in a CSV for a cell's stored value.
func (b *Book) text(c cell, stored string) string {
	switch {
	case c.kind == "e":
		// With its # first, the row could be taken for a comment.
		return text.ErrorMark + stored
	case c.kind != "" && c.kind != "n":
		return stored
	case stored == "" && c.formula:
		return text.Unworked
	case !storedNumber.MatchString(stored):
		return stored
	}
	n, err := decimal.NewFromString(stored)
	if err != nil {
		return stored
	}
	s := b.style(c.style)
	if s.date || s.clock || s.elapsed {
		return b.timeText(n, s)
	}
	wholeDigits := int32(n.NumDigits()) + n.Exponent() //nolint:gosec // storedNumber bounds it
	if wholeDigits > significant {
		return stored // in the scientific form, it shows that digits may have been lost
	}
	if n = n.Round(significant - wholeDigits); s.percent {
		return n.Shift(2).String() + "%"
	}
	if s.digits > 1 {
		return text.Pad(n.String(), s.digits)
	}
	return n.String()
}

const (
	millisecondsInDay = 24 * 60 * 60 * 1000
	// lastDay is the last of the year 9999.
	lastDay = 2958465
	// Excel counts a February 29 in 1900, so only later days can be counted from one origin.
	firstSoundDay = 61
)

// timeText reads a count of days, to the millisecond, which is as fine as Excel shows a time.
func (b *Book) timeText(days decimal.Decimal, s style) string {
	if days.IsNegative() || days.GreaterThan(decimal.NewFromInt(lastDay)) {
		return days.String()
	}
	total := days.Mul(decimal.NewFromInt(millisecondsInDay)).Round(0).IntPart()
	day, ms := total/millisecondsInDay, total%millisecondsInDay
	// A format such as mm:ss.0 is also what Excel gives a whole date and time that has a fraction of a second.
	if s.elapsed || day < firstSoundDay && (!s.date || day == 0) {
		return clockText(total)
	}
	origin := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		origin = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	date := origin.AddDate(0, 0, int(day)).Format(time.DateOnly)
	if ms == 0 && !s.clock {
		return date
	}
	return date + " " + clockText(ms)
}

func clockText(ms int64) string {
	clock := fmt.Sprintf("%02d:%02d:%02d", ms/3_600_000, ms/60_000%60, ms/1000%60)
	if ms%1000 != 0 {
		clock += fmt.Sprintf(".%03d", ms%1000)
	}
	return clock
}
