package documents

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"tollgate.example/tollgate/internal/files/safefile"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
	"tollgate.example/tollgate/pkg/invoice"
)

const registerFile = "invoices.csv"

// registerColumns add what can change after an invoice is issued, and so is on none of its documents.
var registerColumns = append(slices.Clone(invoiceColumns), field[invoice.Invoice]{"voided_by", func(inv *invoice.Invoice) string {
	return inv.VoidedBy
}})

var fileColumn = slices.Index(names(registerColumns), "file")

// A register is the rows of invoices.csv.
type register struct{ rows [][]string }

// readRegister returns the rows that a folder has already.
func readRegister(dir string) (*register, error) {
	path, r := filepath.Join(dir, registerFile), new(register)
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	columns := names(registerColumns)
	layout := sheet.Layout{Required: []string{"file"}, Optional: slices.Delete(slices.Clone(columns), fileColumn, fileColumn+1)}
	var faults fault.List
	sheet.Read(bytes.NewReader(data), path, layout, &faults, func(row *sheet.Row) {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = row.Text(column)
		}
		r.rows = append(r.rows, cells)
	})
	if err := faults.Err(); err != nil {
		return nil, fmt.Errorf("%w\nits rows would be lost, so move it, or give another --out", err)
	}
	return r, nil
}

// isOf matches the row for an invoice's files.
func isOf(name string) func([]string) bool {
	return func(row []string) bool { return row[fileColumn] == name || row[fileColumn] == sheet.Defuse(name) }
}

func (r *register) remove(name string) { r.rows = slices.DeleteFunc(r.rows, isOf(name)) }

// put adds an invoice's row, or brings it up to date.
func (r *register) put(inv *invoice.Invoice) {
	row := cells(registerColumns, inv)
	if i := slices.IndexFunc(r.rows, isOf(Name(inv))); i >= 0 {
		r.rows[i] = row
		return
	}
	r.rows = append(r.rows, row)
}

func (r *register) write(dir string) error {
	var text bytes.Buffer
	out := sheet.NewWriter(&text, names(registerColumns)...)
	for _, row := range r.rows {
		out.Row(row...)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return safefile.Write(filepath.Join(dir, registerFile), 0o644, text.Bytes())
}
