// Package carrier reads the carrier folder: everything that people enter, as plain files.
package carrier

import (
	"errors"
	"io"
	"io/fs"
	"strings"
	"time"

	"tollgate.example/tollgate/internal/sheet"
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

	Offices     []*Office
	Customers   []*Customer
	TrunkGroups []*TrunkGroup
	Numbering   *numbering.Table
	Factors     []Factor

	Billing Billing
	// Accounts are those that some file mentions; usage alone does not put one here.
	Accounts []*Account
	Taxes    []Tax

	// Basis is a fingerprint of all that decides a call's class and rates. A stored call with
	// another basis is stale.
	Basis uint64
	// Warnings are doubts that do not stop a run.
	Warnings fault.List
	// Advice is the doubts about rates and factors of any date. A draft raises only those of its own.
	Advice fault.List

	offices   map[string]*Office
	customers map[string]*Customer
	cics      map[string]*Customer
	accounts  map[accountKey]*Account
}

// Load reads a carrier folder. The error, a fault.List, has every fault in it.
func Load(dir fs.FS) (*Folder, error) {
	l := &loader{dir: dir, Folder: &Folder{
		Tariffs:      tariff.BuiltIn(),
		StateTariffs: map[string]*tariff.Tariff{},
		Numbering:    numbering.NewTable(),
		Alerts:       defaultAlerts(),
		offices:      map[string]*Office{},
		customers:    map[string]*Customer{},
		cics:         map[string]*Customer{},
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
	l.readNotices()
	l.readInvoicing()
	if err := l.faults.Err(); err != nil {
		return nil, err
	}
	l.Basis = l.fingerprint()
	return l.Folder, nil
}

// Zone returns the zone of a switch's clock: its office's own, or else the company's.
func (f *Folder) Zone(clli string) *time.Location {
	if office := f.Office(clli); office != nil && office.Zone != nil {
		return office.Zone
	}
	return f.Company.Zone
}

type loader struct {
	*Folder
	dir    fs.FS
	faults fault.List
	// unread holds the files that gave no rows, so that each mention of one is not a fault too.
	unread     map[string]bool
	facilities map[string]*Facility
}

type presence bool

const (
	required presence = true
	optional presence = false
)

// maxYAML is far above any real tariff, and keeps a stray file from being read whole.
const maxYAML = 4 << 20

func (l *loader) open(name string, need presence) fs.File {
	file, err := l.dir.Open(name)
	switch {
	case err == nil:
		return file
	case !errors.Is(err, fs.ErrNotExist):
		l.faults.Add(fault.Fault{File: name, Problem: "cannot be opened: " + err.Error()})
	case need == required:
		l.faults.Add(fault.Fault{File: name, Problem: "is missing", Fix: "add it; 'tollgate init' writes an example folder"})
	}
	return nil
}

func (l *loader) readYAML(name string) (data []byte, ok bool) {
	file := l.open(name, required)
	if file == nil {
		return nil, false
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxYAML+1))
	if err == nil && len(data) > maxYAML {
		err = errors.New("it is over 4 MiB")
	}
	if err != nil {
		l.faults.Add(fault.Fault{File: name, Problem: "cannot be read: " + err.Error()})
	}
	return data, err == nil
}

func (l *loader) readSheet(name string, need presence, layout sheet.Layout, each func(*sheet.Row)) {
	before, rows := len(l.faults), 0
	if file := l.open(name, need); file != nil {
		defer file.Close()
		layout.Warnings = &l.Warnings
		sheet.Read(file, name, layout, &l.faults, func(row *sheet.Row) {
			rows++
			each(row)
		})
	}
	l.unread[name] = rows == 0 && len(l.faults) > before
}

// notIn records that a cell names something that another file lacks.
func (l *loader) notIn(row *sheet.Row, column, file string) {
	if !l.unread[file] {
		row.Fault(column, fault.Quote(row.Text(column))+" is not in "+file, "add it there, or mend the spelling")
	}
}

// maxID bounds the names that travel with every call.
const maxID = 64

func readID(row *sheet.Row, column string) string {
	id := row.Text(column)
	if len(id) > maxID || strings.ContainsFunc(id, func(r rune) bool { return r < ' ' }) {
		row.Fault(column, fault.Quote(id)+" is not a usable id", "keep it to one line of at most 64 characters")
	}
	return id
}

func readState(row *sheet.Row) string {
	state := row.Code("state")
	if state != "" && !numbering.IsState(state) {
		row.Fault("state", fault.Quote(state)+" is not a US state", "give its two-letter code, such as WV")
	}
	return state
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
