package documents

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
	"tollgate.example/tollgate/pkg/tariff"
	"tollgate.example/tollgate/pkg/usage"
)

// sample has a line of every kind, some usage lines, and text wherever a user can put any.
func sample(text string, usageLines int) invoice.Invoice {
	march, amount := calendar.MonthOf(calendar.On(2024, 3, 1)), decimal.RequireFromString("1234.5")
	party := invoice.Party{Name: text, OCN: text, Address: []string{text}, Contact: []string{text}}
	inv := invoice.Invoice{
		Account: usage.Account{Customer: "ixc", State: "WV"}, BAN: text, Period: march, BillDate: march.BillDate(), DueDate: march.BillDate() + 20,
		From: party, To: party, Tariffs: map[string]string{"t": text},
		Balance: &invoice.Balance{Previous: amount, Entries: []invoice.Entry{{Date: march.Last, What: "Payment", Reference: text, Amount: amount.Neg()}}},
	}
	add := func(l invoice.Line) {
		l.Number, l.Quantity, l.Rate, l.Amount, l.Tariff, l.Section = len(inv.Lines)+1, decimal.NewFromInt(1), amount, amount, "t", text
		inv.Lines, inv.Total = append(inv.Lines, l), inv.Total.Add(amount)
	}
	for _, k := range kindNames[1:] {
		add(invoice.Line{Kind: k.kind, Description: text, Subject: invoice.Subject{Reference: text, Fraction: "10/30"}})
	}
	add(invoice.Line{Kind: invoice.Adjustment, Corrects: invoice.Usage, Subject: invoice.Subject{Office: text, Service: tariff.Transit}})
	for i := range usageLines {
		add(invoice.Line{Kind: invoice.Usage, Subject: invoice.Subject{Office: fmt.Sprint("OFFICE", i/25), Service: tariff.Access, Jurisdiction: tariff.VoIP}})
	}
	return inv
}

func render(t testing.TB, inv invoice.Invoice) map[string][]byte {
	t.Helper()
	documents, err := Render([]invoice.Invoice{inv})
	if err != nil {
		t.Fatal(err)
	}
	return documents[0].Files
}

func TestEveryLineIsShownOnceAndTheTablesFoot(t *testing.T) {
	inv := sample("x", 60)
	shown, sum := map[string]int{}, decimal.Zero
	for _, table := range layOut(&inv).Details {
		for _, r := range table.Rows {
			if table.Columns[0].Name == "Line" && r.Style == plain {
				shown[r.Cells[0]]++
			} else if table.Columns[0].Name == "Line" && r.Style == grand {
				sum = sum.Add(decimal.RequireFromString(strings.NewReplacer("$", "", ",", "").Replace(r.Cells[1])))
			}
		}
	}
	for _, line := range inv.Lines {
		if count := shown[fmt.Sprint(line.Number)]; count != 1 {
			t.Errorf("line %d is shown %d times", line.Number, count)
		}
	}
	if !sum.Equal(inv.Total) {
		t.Errorf("the tables come to %s, and the invoice to %s", sum, inv.Total)
	}
}

func TestAStoredInvoiceRendersTheSame(t *testing.T) {
	inv := sample("Łódź", 900)
	data, err := json.Marshal(inv)
	var stored invoice.Invoice
	if err != nil || json.Unmarshal(data, &stored) != nil {
		t.Fatal(err)
	}
	files := render(t, inv)
	if !maps.EqualFunc(files, render(t, stored), bytes.Equal) {
		t.Error("the files differ")
	}
	if pages := bytes.Count(files["pdf"], []byte("/Type /Page\n")); pages < 20 || pages > 26 {
		t.Errorf("900 lines take %d pages", pages)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	for _, text := range []string{`=1+1 <script>alert(1)</script>`, "(\\)\x00\xff 日本 😀", strings.Repeat("W", 3000), strings.Repeat("a\n", 200), ""} {
		files := render(t, sample(text, 1))
		rows, err := csv.NewReader(bytes.NewReader(files["csv"])).ReadAll()
		if err != nil || len(rows) != 9 || bytes.Contains(files["csv"], []byte(",=")) || bytes.Contains(files["html"], []byte("<script")) ||
			!json.Valid(files["json"]) || !bytes.HasSuffix(bytes.TrimSpace(files["pdf"]), []byte("%%EOF")) {
			t.Errorf("%.30q: %d rows, %v", text, len(rows), err)
		}
	}
}

func TestAnOpeningBalanceIsNoPayment(t *testing.T) {
	inv := sample("x", 0)
	inv.Balance.Previous = decimal.Zero
	inv.Balance.Entries = append(inv.Balance.Entries, invoice.Entry{What: "Opening balance", Amount: decimal.NewFromInt(2000)})
	row := object(invoiceColumns, &inv)
	if got := fmt.Sprintln(row["previous_balance"], row["payments"], row["total"], row["amount_due"]); got != "2000.00 1234.50 8641.50 9407.00\n" {
		t.Error(got)
	}
}

func TestNames(t *testing.T) {
	for id, want := range map[string]string{"ixc-a_1": "ixc-a_1", "../x": "+2E+2E+2Fx", "-rf": "+2Drf", "a b": "a+20b", "a+20b": "a+2B20b"} {
		if got := SafeName(id); got != want {
			t.Errorf("%q is spelled %q, want %q", id, got, want)
		}
	}
	for number, want := range map[string]string{"0.00": "0.00", "-123.00": "-123.00", "-1234.5678": "-1,234.5678", "1234567": "1,234,567"} {
		if got := words.Grouped(number); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWriteRemovesOnlyTheMonthsOldDrafts(t *testing.T) {
	dir := t.TempDir()
	gone, issued, earlier, kept := sample("x", 0), sample("x", 0), sample("x", 0), sample("x", 0)
	gone.Customer, issued.Number, earlier.Period = "gone", "INV-000001", earlier.Period.Add(-1)
	for _, inv := range []invoice.Invoice{earlier, issued, gone, kept} {
		if _, err := Write(dir, inv.Period, []invoice.Invoice{inv}); err != nil {
			t.Fatal(err)
		}
	}
	for _, inv := range []*invoice.Invoice{&gone, &issued, &earlier, &kept} {
		if _, err := os.Stat(Path(dir, inv, "pdf")); (err != nil) != (inv == &gone) {
			t.Errorf("%s: %v", filepath.Base(Path(dir, inv, "pdf")), err)
		}
	}
	// A month that now has no invoices loses its drafts too, and a user's own file stays.
	own := filepath.Join(dir, "invoices", "cover-letter-2024-03.pdf")
	if err := os.WriteFile(own, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Write(dir, kept.Period, nil); err != nil {
		t.Fatal(err)
	}
	for path, stays := range map[string]bool{own: true, Path(dir, &issued, "csv"): true, Path(dir, &kept, "csv"): false} {
		if _, err := os.Stat(path); (err == nil) != stays {
			t.Errorf("%s: %v", filepath.Base(path), err)
		}
	}
}

func BenchmarkRenderTwentyPages(b *testing.B) {
	inv := sample("x", 850)
	for b.Loop() {
		render(b, inv)
	}
}

func BenchmarkRenderTwoPages(b *testing.B) {
	inv := sample("x", 10)
	for b.Loop() {
		render(b, inv)
	}
}
