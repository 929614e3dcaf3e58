package documents

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// extensions matches the end of the name of each file that an invoice can have.
const extensions = `\.(html|pdf|xlsx|csv|json|calls\.csv)`

// Write renders a month's drafts and saves them. It holds the files of only a few at a time.
func Write(dir string, month calendar.Period, invoices []invoice.Invoice) (paths []string, err error) {
	documents := make([]Document, len(invoices))
	for i := range invoices {
		documents[i].Invoice = &invoices[i]
	}
	return Save(dir, month, documents)
}

// Save writes dir/invoices.csv, and each document under dir/invoices in place of any draft for the
// month. It returns the page to open for each invoice.
func Save(dir string, month calendar.Period, documents []Document) (paths []string, err error) {
	if err := CheckFree(dir, documents); err != nil {
		return nil, err
	}
	// An earlier run's draft, for an account that now has none, must not be sent.
	if err := Remove(filepath.Join(dir, "invoices"), `-[A-Z]{2}-`+month.String()+extensions); err != nil {
		return nil, err
	}
	return save(dir, documents, new(register))
}

// Add is Save for some issued documents. It leaves the folder's other invoices, and their rows of invoices.csv.
func Add(dir string, documents []Document) (paths []string, err error) {
	if err := CheckFree(dir, documents); err != nil {
		return nil, err
	}
	rows, err := readRegister(dir)
	if err != nil {
		return nil, err
	}
	for _, d := range documents {
		draft := draftName(d.Invoice)
		rows.remove(draft)
		if err := removeMatching(filepath.Join(dir, "invoices"), regexp.QuoteMeta(draft)+extensions); err != nil {
			return nil, err
		}
	}
	return save(dir, documents, rows)
}

func save(dir string, documents []Document, rows *register) (paths []string, err error) {
	if err := os.MkdirAll(filepath.Join(dir, "invoices"), 0o755); err != nil {
		return nil, err
	}
	if err := inParallel(len(documents), func(i int) error { return documents[i].save(dir) }); err != nil {
		return nil, err
	}
	for _, d := range documents {
		rows.put(d.Invoice)
		paths = append(paths, Path(dir, d.Invoice, "html"))
	}
	return paths, rows.write(dir)
}

func (d Document) save(dir string) (err error) {
	if d.Files == nil {
		if d.Files, err = renderAll(d.Invoice); err != nil {
			return err
		}
	}
	for extension, data := range d.Files {
		if err := safefile.Write(Path(dir, d.Invoice, extension), 0o644, data); err != nil {
			return err
		}
	}
	return nil
}

// issuedFile finds the number and the extension in the name of an issued invoice's file.
var issuedFile = regexp.MustCompile(`^.+-[A-Z]{2}-\d{4}-\d\d-([^.]+)\.(html|pdf|xlsx|csv|json)$`)

// CheckFree refuses issued documents if a folder has a different one under the same number, for any account.
func CheckFree(dir string, documents []Document) error {
	numbered := map[string]Document{}
	for _, d := range documents {
		numbered[strings.ToLower(d.Invoice.Number)] = d
	}
	entries, err := os.ReadDir(filepath.Join(dir, "invoices"))
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		parts := issuedFile.FindStringSubmatch(entry.Name())
		if parts == nil {
			continue
		}
		d, taken := numbered[strings.ToLower(parts[1])]
		if !taken {
			continue
		}
		path := filepath.Join(dir, "invoices", entry.Name())
		there, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if !bytes.Equal(there, d.Files[parts[2]]) {
			return fmt.Errorf("%s is a different document with the number %s, and is not overwritten; if an older backup was restored, "+
				"set billing.first_invoice in tollgate.yaml above the last number that was sent, and otherwise move the file or give another --out",
				path, d.Invoice.Number)
		}
	}
	return err
}

// Remove deletes the files in a folder whose names are a SafeName and then match a pattern.
func Remove(dir, ending string) error { return removeMatching(dir, `[A-Za-z0-9_+-]+`+ending) }

func removeMatching(dir, name string) error {
	pattern := regexp.MustCompile(`^` + name + `$`)
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if !pattern.MatchString(entry.Name()) {
			continue
		}
		if failed := os.Remove(filepath.Join(dir, entry.Name())); !errors.Is(failed, os.ErrNotExist) {
			err = errors.Join(err, failed)
		}
	}
	return err
}
