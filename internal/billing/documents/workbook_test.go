package documents

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"tollgate.example/tollgate/pkg/invoice"
)

func TestTheWorkbookHasNumbersDatesAndText(t *testing.T) {
	for _, text := range []string{"=1+1", "0012", "3/4"} {
		book, err := excelize.OpenReader(bytes.NewReader(render(t, sample(text, 2))["xlsx"]))
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct {
			sheet, cell, stored, shown string
			kind                       excelize.CellType
		}{
			{"Payments", "A2", "45382", "2024-03-31", excelize.CellTypeUnset},
			{"Payments", "C2", text, text, excelize.CellTypeSharedString},
			{"Payments", "D2", "-1234.50", "-1,234.50", excelize.CellTypeUnset},
			{"Lines", "G2", text, text, excelize.CellTypeSharedString},
			{"Elements", "D2", "2469.00", "2,469.00", excelize.CellTypeUnset},
		} {
			stored, _ := book.GetCellValue(c.sheet, c.cell, excelize.Options{RawCellValue: true})
			shown, _ := book.GetCellValue(c.sheet, c.cell)
			kind, _ := book.GetCellType(c.sheet, c.cell)
			formula, _ := book.GetCellFormula(c.sheet, c.cell)
			if stored != c.stored || shown != c.shown || kind != c.kind || formula != "" {
				t.Errorf("%s!%s holds %q of type %d and formula %q, shown as %q", c.sheet, c.cell, stored, kind, formula, shown)
			}
		}
	}
}

func TestANameThatTheFontLacksIsWarnedOf(t *testing.T) {
	for text, want := range map[string]string{"Łódź Ωμέγα Связь": "", "Birch 電話": `shows as "Birch ??"`, "😀": `shows as "?"`} {
		got := Warnings([]invoice.Invoice{sample(text, 0)}).Error()
		if (want == "") != (got == "") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestOnlyAnAmountDueHasAStub(t *testing.T) {
	owing, credit, memo := sample("x", 0), sample("x", 0), sample("x", 0)
	credit.Total, memo.Voids = credit.Total.Neg(), "N1"
	if s := stubOf(&owing); s == nil || !slices.Contains(s.Facts, fact{"Amount due", "$8,641.50"}) {
		t.Errorf("the stub is %v", s)
	}
	if stubOf(&credit) != nil || stubOf(&memo) != nil {
		t.Error("a credit has a stub")
	}
}
