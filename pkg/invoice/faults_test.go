package invoice_test

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/carrier"
)

func TestFaultsInTheInvoicingFiles(t *testing.T) {
	for _, c := range []struct{ file, rows, want string }{
		{"facilities.csv", "F,ixc,direct_trunk_ds9,T,E,1,2024-01-10", `:2: item: "direct_trunk_ds9" has no rate in airus-wv`},
		{"facilities.csv", "F,ixc,access_order,T,E,1,2024-01-10", "list it in charges.csv"},
		{"facilities.csv", "F,ixc,direct_trunk_ds1,,E,1,2024-01-10", ":2: from_office: is empty"},
		{"facilities.csv", "F,ixc,direct_trunk_ds1,T,E,1,2024-01-10,2024-01-09", ":2: end: is before the start"},
		{"facilities.csv", "F,ixc,direct_trunk_ds1,T,E,-1,2024-01-10", ":2: quantity:"},
		{"facilities.csv", "F,ixc,direct_trunk_ds1,T,E,1,1024-01-10", ":2: start:"},
		{"facilities.csv", "F,nobody,direct_trunk_ds1,T,E,1,2024-01-10", ":2: customer:"},
		{"facilities.csv", trunk + "\n" + trunk, `:3: id: "F" is listed twice`},
		{"outages.csv", "G,2024-03-05 08:00,2024-03-05 09:00", `:2: facility: "G" is not in facilities.csv`},
		{"outages.csv", "F,2024-03-05 08:00,2024-03-05 08:00", ":2: to: is not after from"},
		{"outages.csv", "F,2024-03-05,2024-03-05 08:00", "has no time of day"},
		{"outages.csv", "F,2024-11-03 01:30,2024-11-03 08:00", "add its offset"},
		{"outages.csv", "F,2024-03-10 02:30,2024-03-10 08:00", "add its offset"},
		{"outages.csv", "F,2024-01-05 08:00,2024-01-05 09:00", "was not in service"},
		{"charges.csv", "2024-03-04,ixc,WV,cancellation", ":2: amount: is empty"},
		{"charges.csv", "2024-03-04,ixc,VA,access_order", ":2: state: the company has no tariff in VA"},
		{"charges.csv", "2024-03-04,lec,WV,move,,,,,,F", "F belongs to ixc"},
		{"charges.csv", "2024-03-04,lec,WV,rerouted_transit,1,,1", "no rule for rerouted transit"},
		{"contracts.csv", "K,ixc,WV,tandem_swiching,,0.001,2024-01-01", "is not a usage element"},
		{"contracts.csv", "K,ixc,WV,transit,,0.001,2024-01-01\nL,ixc,WV,transit,,0.002,2024-06-01", ":3: start: line 2 gives another rate"},
		{"options.csv", "ixc,WV,installation,2024-01-01", "list it in charges.csv"},
		{"payments.csv", "2024-03-04,ixc,WV,-5", ":2: amount: is not above zero"},
		{"payments.csv", "2024-03-04,ixc,WV,5.001", "is not dollars and cents"},
		{"payments.csv", "2024-03-04,ixc,WV,5,deposit_refunded", "is more than the deposit held"},
		{"disputes.csv", "ixc,WV,N1,5,2024-03-04,2024-03-05,6", ":2: credited:"},
		{"taxes.csv", "T,WV,1,2024-01-01\nT,WV,2,2024-02-01", ":3: start:"},
		{"accounts.csv", "ixc,WV,10", ":2: opening_due: is empty"},
		{"settings", "billing: {bill_day: 31}", "bill_day: is not a day that every month has"},
	} {
		own := files{"facilities.csv": trunk}
		own[c.file] = c.rows
		if _, err := carrier.Load(folderFS(airus, own)); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want only %q", c.rows, err, c.want)
		}
	}
}
