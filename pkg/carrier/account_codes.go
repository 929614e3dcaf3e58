package carrier

import (
	"fmt"
	"slices"

	"tollgate.example/tollgate/internal/files/sheet"
)

// An AccountCode is a row of account_codes.csv: the general ledger account that takes one kind of posting.
type AccountCode struct {
	// For is what is posted, such as receivables or usage.
	For string
	// Jurisdiction narrows revenue. It is empty for any.
	Jurisdiction  string
	Account, Name string
}

var (
	revenuePostings = []string{"usage", "recurring", "one_time", "credits"}
	otherPostings   = []string{
		"cash", "receivables", "unbilled", "taxes", "deferred", "deposits", "advances", "opening_balances", "late_fees", "write_offs", "interest",
	}
)

func (l *loader) readAccountCodes() {
	layout := sheet.Layout{Required: []string{"for", "account"}, Optional: []string{"jurisdiction", "name"}}
	lines := map[[2]string]int64{}
	l.readSheet("account_codes.csv", optional, layout, func(row *sheet.Row) {
		row.Need(layout.Required...)
		code := AccountCode{
			For:          row.Word("for", slices.Concat(revenuePostings, otherPostings)...),
			Jurisdiction: row.Word("jurisdiction", "interstate", "intrastate", "voip", "transit", "local"),
			Account:      readID(row, "account"),
			Name:         row.Text("name"),
		}
		key := [2]string{code.For, code.Jurisdiction}
		switch {
		case !row.OK():
			return
		case code.Jurisdiction != "" && !slices.Contains(revenuePostings, code.For):
			row.Fault("jurisdiction", code.For+" is not split by jurisdiction", "leave it empty")
		case lines[key] != 0:
			row.Fault("for", fmt.Sprintf("is also on line %d", lines[key]), "keep one row")
		}
		lines[key] = row.Line
		l.AccountCodes = append(l.AccountCodes, code)
	})
}
