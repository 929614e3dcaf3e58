package invoice

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/tariff"
)

// addTaxes taxes the lines so far, after their credits.
func (d *drafter) addTaxes() {
	if d.folder.Customer(d.Customer).AsOf(d.Period.Last).TaxExempt {
		return
	}
	charges := d.Lines
	for _, tax := range d.folder.Taxes {
		if tax.State != d.State || !tax.Covers(d.BillDate) {
			continue
		}
		var base decimal.Decimal
		for i := range charges {
			if taxed(tax, &charges[i]) {
				base = base.Add(charges[i].Amount)
			}
		}
		on := strings.TrimSpace(string(tax.Jurisdiction) + " " + strings.ReplaceAll(tax.On, "_", "-"))
		line := Line{
			Kind: Tax, Subject: Subject{Item: tax.Name, Reference: tax.On, Jurisdiction: tax.Jurisdiction}, Quantity: base, Rate: tax.Percent.Shift(-2),
			Description: fmt.Sprintf("%s, %s%% of %s charges", tax.Name, tax.Percent, cmp.Or(on, "all")),
			working:     []string{fmt.Sprintf("Line %d of taxes.csv applies to %s of charges, after credits.", tax.Line, words.Dollars(base))},
		}
		d.add(share{jurisdiction: tax.Jurisdiction, percent: hundred}.extend(line, once))
	}
}

func taxed(tax carrier.Tax, line *Line) bool {
	kind := line.Kind
	switch {
	case line.Item == depositInterest, line.Item == returnedCheck:
		return false // neither is a service
	case kind == Credit && line.Through != 0:
		kind = Recurring // an outage
	case kind == Credit:
		kind = OneTime
	}
	return (tax.On == "" || Kind(tax.On) == kind) &&
		(tax.Jurisdiction == "" || (tax.Jurisdiction == tariff.Interstate) == (line.Jurisdiction == tariff.Interstate))
}
