package carrier

import (
	"errors"
	"io"
	"io/fs"
	"strings"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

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
	if err == nil {
		return file
	}
	other := l.lookalike(name)
	l.Absent[name] = other
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		l.faults.Add(fault.Fault{File: name, Problem: "cannot be opened: " + err.Error()})
	case need == required && other != "":
		l.faults.Add(fault.Fault{File: name, Problem: "is missing", Fix: "save " + fault.Quote(other) + " under this name"})
	case need == required:
		l.faults.Add(fault.Fault{File: name, Problem: "is missing", Fix: "add it; 'tollgate init' writes an example folder"})
	case other != "":
		l.Warnings.Add(fault.Fault{File: name, Problem: "is not there, and " + fault.Quote(other) + " is not read in its place", Fix: "if that is meant for it, save it as CSV under this name"})
	}
	return nil
}

// lookalike returns a file that may have been meant for an absent one, as Payments.csv, payment.csv
// and payments.xls may be for payments.csv.
func (l *loader) lookalike(name string) string {
	stem := func(name string) string {
		name, _, _ = strings.Cut(strings.ToLower(name), ".")
		return strings.TrimRight(itemSpacing.Replace(name), "iesy") // whatever ends a plural or a singular
	}
	entries, _ := fs.ReadDir(l.dir, ".") // it is only a hint
	for _, entry := range entries {
		if !entry.IsDir() && stem(entry.Name()) == stem(name) {
			return entry.Name()
		}
	}
	return ""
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
	found, read := l.findSheet(name)
	if file := l.open(found, need); file != nil {
		defer file.Close()
		layout.Warnings = &l.Warnings
		read(file, found, layout, &l.faults, func(row *sheet.Row) {
			rows++
			each(row)
		})
	}
	l.unread[name] = rows == 0 && len(l.faults) > before
}

type sheetReader func(io.Reader, string, sheet.Layout, *fault.List, func(*sheet.Row))

// findSheet returns the file that holds a sheet: its CSV or, failing that, its workbook.
func (l *loader) findSheet(name string) (found string, read sheetReader) {
	book := sheet.WorkbookName(name)
	switch {
	case !l.has(book):
	case l.has(name):
		l.Warnings.Add(fault.Fault{File: book, Problem: "is not read, since " + name + " is there too", Fix: "remove the one that is out of date"})
	default:
		return book, sheet.ReadWorkbook
	}
	return name, sheet.Read
}

// has takes a file that cannot be looked at to be there, so that opening it says why.
func (l *loader) has(name string) bool {
	_, err := fs.Stat(l.dir, name)
	return !errors.Is(err, fs.ErrNotExist)
}

// notIn records that a cell names something that another file lacks.
func (l *loader) notIn(row *sheet.Row, column, file string) {
	if l.unread[file] {
		return
	}
	if book := sheet.WorkbookName(file); !l.has(file) && l.has(book) {
		file = book
	}
	row.Fault(column, fault.Quote(row.Text(column))+" is not in "+file, "add it there, or mend the spelling")
}
