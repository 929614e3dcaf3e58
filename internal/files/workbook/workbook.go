// Package workbook reads the sheets of an .xlsx file as CSV, with each value as Excel stores it and not as it is shown.
package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"tollgate.example/tollgate/internal/files/packed"
	"tollgate.example/tollgate/pkg/fault"
)

const (
	// mostUnpacked is room for a full sheet of a million calls.
	mostUnpacked = 1 << 30
	// mostHeld bounds the parts that are held in memory: all but large sheets and their strings, which go to scratch files.
	mostHeld   = 64 << 20
	partInFile = 16 << 20
	mostSheets = 1000

	bookPart      = "xl/workbook.xml"
	stringsPart   = "xl/sharedstrings.xml"
	relationsPart = "xl/_rels/workbook.xml.rels"
)

// ErrLimit is matched by errors.Is where a workbook was refused for its size.
var ErrLimit = errors.New("the workbook is over a limit")

type limitError struct{ fault.Fault }

func (e limitError) Unwrap() []error { return []error{e.Fault, ErrLimit} }

func overLimit(problem string) error {
	return limitError{fault.Fault{Problem: problem, Fix: "save its rows as CSV"}}
}

var errDamaged error = fault.Fault{
	Problem: "is not an .xlsx workbook, or is damaged or has a password", Fix: "open it in a spreadsheet, and save it again with no password",
}

// A Book is an open workbook. Every error from it is a fault.Fault that lacks the file's name.
type Book struct {
	// Sheets are in the order of their tabs.
	Sheets []Sheet

	file          *excelize.File
	from1904      bool
	stringsInFile bool
	styles        map[int]style
	// open are the sheets that are being read.
	open []*excelize.Rows
}

// A Sheet is one tab of cells.
type Sheet struct {
	Name   string
	Hidden bool

	book *Book
	part *zip.File
}

// Is reports whether a zip is a workbook.
func Is(parts *zip.Reader) bool { return partNamed(parts, bookPart) != nil }

func partNamed(parts *zip.Reader, name string) *zip.File {
	// Of two parts with one name, excelize takes the last.
	for _, part := range slices.Backward(parts.File) {
		if strings.EqualFold(strings.ReplaceAll(part.Name, `\`, "/"), name) {
			return part
		}
	}
	return nil
}

// UnpackedSize returns the bytes in a workbook's parts. A part that holds more than it says cannot be read.
func UnpackedSize(parts *zip.Reader) (size int64) {
	for _, part := range parts.File {
		size += int64(min(part.UncompressedSize64, 2*mostUnpacked))
	}
	return size
}

// Open reads what a workbook says about its sheets. Close the Book when done.
func Open(whole io.ReaderAt, size int64) (book *Book, err error) {
	defer catch(&err)
	parts, err := zip.NewReader(whole, size)
	if err != nil || !Is(parts) {
		return nil, errDamaged
	}
	if err := checkSize(parts, size); err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(io.NewSectionReader(whole, 0, size), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: partInFile,
	})
	if file == nil {
		return nil, errDamaged
	}
	b := &Book{file: file, styles: map[int]style{}}
	defer func() {
		if book == nil {
			b.Close()
		}
	}()
	if err != nil {
		return nil, errDamaged
	}
	if err := b.findSheets(parts); err != nil {
		return nil, err
	}
	return b, nil
}

// catch turns a panic into a fault, as excelize trusts some of a file's numbers.
func catch(err *error) {
	if recover() != nil {
		*err = errDamaged
	}
}

func checkSize(parts *zip.Reader, size int64) error {
	unpacked := UnpackedSize(parts)
	held := unpacked
	for _, part := range parts.File {
		name := strings.ToLower(part.Name)
		if part.UncompressedSize64 > partInFile && (strings.HasPrefix(name, "xl/worksheets/sheet") || name == stringsPart) {
			held -= int64(min(part.UncompressedSize64, 2*mostUnpacked))
		}
	}
	switch {
	case unpacked > packed.Most(size):
		return overLimit(fmt.Sprintf("unpacks to over %d times its size, as a sheet of records never does", packed.MostRatio))
	case unpacked > mostUnpacked:
		return overLimit("unpacks to over 1 GiB")
	case held > mostHeld:
		return overLimit("holds over 64 MiB of pictures, styles and small sheets")
	}
	return nil
}

func (b *Book) findSheets(parts *zip.Reader) error {
	properties, err := b.file.GetWorkbookProps()
	if err != nil {
		return errDamaged
	}
	b.from1904 = properties.Date1904 != nil && *properties.Date1904
	if shared := partNamed(parts, stringsPart); shared != nil {
		b.stringsInFile = shared.UncompressedSize64 > partInFile
	}
	targets, err := sheetParts(parts)
	if err != nil {
		return errDamaged
	}
	tabs := b.file.WorkBook.Sheets.Sheet
	if len(tabs) > mostSheets {
		return overLimit(fmt.Sprintf("has over %d sheets", mostSheets))
	}
	for _, tab := range tabs {
		target, related := targets[tab.ID]
		if related && target == "" {
			continue // a chart
		}
		part := partNamed(parts, target)
		if part == nil || slices.ContainsFunc(b.Sheets, func(s Sheet) bool { return s.part == part || strings.EqualFold(s.Name, tab.Name) }) {
			return errDamaged
		}
		b.Sheets = append(b.Sheets, Sheet{Name: tab.Name, Hidden: tab.State != "" && tab.State != "visible", book: b, part: part})
	}
	return nil
}

// sheetParts returns the name of each sheet's part by its id. The name is empty for what is not a sheet of cells.
func sheetParts(parts *zip.Reader) (map[string]string, error) {
	var relations struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	file, err := parts.Open(relationsPart)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := xml.NewDecoder(file).Decode(&relations); err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, r := range relations.List {
		switch target := strings.ReplaceAll(r.Target, `\`, "/"); {
		case !strings.HasSuffix(r.Type, "/worksheet"):
			targets[r.ID] = ""
		case strings.HasPrefix(target, "/"):
			targets[r.ID] = target[1:]
		default:
			targets[r.ID] = path.Join("xl", target)
		}
	}
	return targets, nil
}

// Close removes the scratch files.
func (b *Book) Close() {
	for _, rows := range b.open {
		_ = rows.Close() // it was only read
	}
	_ = b.file.Close() // as above
}
