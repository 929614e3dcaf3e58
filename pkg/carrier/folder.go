// Package carrier reads the carrier folder: the plain files in which people describe a telephone company's
// switches, customers, prices and payments.
package carrier

import (
	"io/fs"
	"time"

	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/numbering"
	"tollgate.example/tollgate/pkg/tariff"
)

// A Folder is a carrier folder, checked and cross-linked. It does not change once loaded.
type Folder struct {
	Company Company
	// Tariffs holds every tariff on hand, built in or the folder's own, by id.
	Tariffs map[string]*tariff.Tariff
	// Interstate is nil if the company has named none.
	Interstate *tariff.Tariff
	// StateTariffs holds the tariff for each state that the company has one in.
	StateTariffs map[string]*tariff.Tariff
	Sources      []Source
	Alerts       Alerts

	// HoldAfter is how long a call may last before it is held as a hung trunk.
	HoldAfter time.Duration

	// These list each office, customer and group once, by its latest row, even if that has ended or is yet to start.
	Offices     []*Office
	Customers   []*Customer
	TrunkGroups []*TrunkGroup

	Numbering *numbering.Table
	Factors   []Factor

	Billing Billing
	// Accounts are those that some file mentions; usage alone does not put one here.
	Accounts []*Account
	Taxes    []Tax
	// AccountCodes are the general ledger accounts that the company has given its own codes.
	AccountCodes []AccountCode

	// Network is a fingerprint of all that decides a call's class: of Facts and NumberingFacts.
	Network uint64
	// NumberingDigest is a fingerprint of NumberingFacts alone.
	NumberingDigest uint64
	// Basis is a fingerprint of Network, and of all that decides the rates of a class.
	Basis uint64
	// Warnings are doubts that do not stop a run.
	Warnings fault.List
	// Advice is the doubts about rates and factors of any date. A draft raises only those of its own.
	Advice fault.List
	// Absent names each optional file that is not there. Its value is a file of nearly that name
	// which was passed over, or empty.
	Absent map[string]string

	facts     []Fact
	offices   map[string]*site
	customers map[string]*history[*Customer]
	cics      map[string]*history[*Customer]
	accounts  map[accountKey]*Account
}

// Load reads a carrier folder. The error, a fault.List, has every fault in it.
func Load(dir fs.FS) (*Folder, error) {
	l := &loader{dir: dir, Folder: &Folder{
		Tariffs:      tariff.BuiltIn(),
		StateTariffs: map[string]*tariff.Tariff{},
		Numbering:    numbering.NewTable(),
		Alerts:       defaultAlerts(),
		Absent:       map[string]string{},
		HoldAfter:    defaultHoldAfter,
		offices:      map[string]*site{},
		customers:    map[string]*history[*Customer]{},
		cics:         map[string]*history[*Customer]{},
		accounts:     map[accountKey]*Account{},
		Billing:      Billing{BillDay: 1},
	}, unread: map[string]bool{}, facilities: map[string]*Facility{}}
	// Each file refers only to those before it.
	l.readTariffs()
	l.readOffices()
	l.readSettings()
	l.readCustomers()
	l.readTrunkGroups()
	l.readPeers()
	l.readNumbering()
	l.readFactors()
	l.markGroupsWithFactors()
	l.readNotices()
	l.readInvoicing()
	if err := l.faults.Err(); err != nil {
		return nil, err
	}
	l.setClocks()
	l.fingerprint()
	return l.Folder, nil
}
