package documents

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

// The bold face has the same letters as the regular one.
var typeface = sync.OnceValue(func() *sfnt.Font {
	font, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		panic("the built-in font is broken: " + err.Error())
	}
	return font
})

func hasGlyph(r rune) bool {
	if r <= unicode.MaxASCII {
		return true
	}
	index, err := typeface().GlyphIndex(nil, r)
	return err == nil && index != 0
}

// printable puts a question mark for each letter that the font lacks, which would otherwise leave a gap.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case !hasGlyph(r):
			return '?'
		}
		return r
	}, text)
}

// Warnings names the text that the PDF's font cannot print.
func Warnings(invoices []invoice.Invoice) (warnings fault.List) {
	for i := range invoices {
		for _, text := range enteredText(&invoices[i]) {
			if !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsControl(r) && !hasGlyph(r) }) {
				continue
			}
			warning := fault.Fault{
				Problem: fmt.Sprintf("the PDF's font cannot print %s, which shows as %s", fault.Quote(text), fault.Quote(printable(text))),
				Fix:     "spell it in plain Latin, Greek or Cyrillic letters, or send the HTML",
			}
			if !slices.Contains(warnings, warning) {
				warnings.Add(warning)
			}
		}
	}
	return warnings
}

// enteredText returns what an invoice prints of the things that people typed.
func enteredText(inv *invoice.Invoice) []string {
	texts := slices.Concat([]string{inv.From.Name, inv.To.Name, inv.BAN, inv.Reason}, inv.From.Address, inv.From.Contact, inv.To.Address)
	texts = append(texts, tariffKey(inv)...)
	for i := range inv.Lines {
		texts = append(texts, inv.Lines[i].Description, inv.Lines[i].Reference)
	}
	if inv.Balance != nil {
		for _, e := range inv.Balance.Entries {
			texts = append(texts, e.Reference)
		}
	}
	return texts
}
