package journal

import (
	"cmp"
	"strconv"

	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/invoice"
)

// A purpose is what an account of the general ledger takes, named as account_codes.csv names it.
type purpose struct{ what, jurisdiction string }

var (
	cash        = purpose{what: "cash"}
	receivables = purpose{what: "receivables"}
	unbilled    = purpose{what: "unbilled"}
	taxes       = purpose{what: "taxes"}
	deferred    = purpose{what: "deferred"}
	deposits    = purpose{what: "deposits"}
	advances    = purpose{what: "advances"}
	opening     = purpose{what: "opening_balances"}
	lateFees    = purpose{what: "late_fees"}
	writeOffs   = purpose{what: "write_offs"}
	interest    = purpose{what: "interest"}
)

type defaultAccount struct {
	code int
	name string
}

var defaults = map[string]defaultAccount{
	"cash":             {1000, "Cash"},
	"receivables":      {1200, "Accounts receivable"},
	"unbilled":         {1300, "Earned and not yet billed"},
	"taxes":            {2200, "Taxes payable"},
	"deferred":         {2300, "Deferred revenue"},
	"deposits":         {2400, "Customer deposits"},
	"advances":         {2500, "Advances on orders"},
	"opening_balances": {3900, "Opening balances"},
	"usage":            {4100, "Usage revenue"},
	"recurring":        {4200, "Monthly revenue"},
	"one_time":         {4300, "One-time revenue"},
	"credits":          {4400, "Credits against revenue"},
	"late_fees":        {4500, "Late fee revenue"},
	"write_offs":       {6100, "Write-offs"},
	"interest":         {6200, "Interest expense"},
}

// jurisdictionCodes are added to the default code of a kind of revenue.
var jurisdictionCodes = map[string]int{"interstate": 10, "intrastate": 20, "voip": 30, "transit": 40, "local": 50}

// An Account is one of the general ledger's.
type Account struct{ Code, Name string }

// accountFor takes the company's row for a purpose, then its row for any jurisdiction, then the default.
func accountFor(codes []carrier.AccountCode, p purpose) Account {
	usual := defaults[p.what]
	account := Account{strconv.Itoa(usual.code + jurisdictionCodes[p.jurisdiction]), usual.name}
	if p.jurisdiction != "" {
		account.Name += ", " + p.jurisdiction
	}
	for _, c := range codes {
		if c.For == p.what && c.Jurisdiction == p.jurisdiction {
			return Account{c.Account, cmp.Or(c.Name, account.Name)}
		}
	}
	for _, c := range codes {
		if c.For == p.what && c.Jurisdiction == "" {
			return Account{c.Account, cmp.Or(c.Name, usual.name)}
		}
	}
	return account
}

// purposeOf says where a line's amount belongs. A correction goes where the charge that it corrects went.
func purposeOf(l *invoice.Line) purpose {
	kind, jurisdiction := cmp.Or(l.Corrects, l.Kind), cmp.Or(string(l.Jurisdiction), string(l.Service))
	switch {
	case kind == invoice.Tax:
		return taxes
	case kind == invoice.LateFee:
		return lateFees
	case l.Item == "deposit_interest", l.Item == "refund_interest":
		return interest
	case l.Item == carrier.AdvancePayment:
		return advances
	case kind == invoice.Credit:
		return purpose{"credits", jurisdiction}
	}
	return purpose{string(kind), jurisdiction}
}
