package workbook

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	mostColumns = 1024
	// mostRow bounds a row's text, since one long string can be named by every cell.
	mostRow = 1 << 20
	// These bound the memory that the markup of one row can take.
	mostMarkup = 8 << 20
	mostDepth  = 64
	// The widest sheets that a switch's records make are narrower than this.
	mostPadding = 400
)

// LineBreak stands for a line break in a cell, so that each row is one line and keeps its number.
const LineBreak = "\u2028"

var cellEscapes = strings.NewReplacer(`"`, `""`, "\r\n", LineBreak, "\n", LineBreak, "\r", LineBreak)

// CSV returns the sheet's rows, one to a line, parted by commas. An empty sheet gives nothing.
func (s Sheet) CSV() io.Reader { return &rowReader{Sheet: s} }

// A rowReader goes through a sheet twice at once. excelize gives each row's values, but it neither says which are
// numbers and how they are formatted nor reports a sheet that breaks off, so the markup is read beside it.
type rowReader struct {
	Sheet
	values *excelize.Rows
	markup *xml.Decoder
	// allowance is what the markup may read before the next row ends, and depth how many elements it is within.
	allowance io.LimitedReader
	depth     int
	// row is the last row read, and written the last that had a value.
	row, written int
	// width is what every row is filled out to, as a spreadsheet does when it saves CSV.
	width int
	// cellsLeft bounds the work on a sheet whose few values are far apart.
	cellsLeft int64
	out       bytes.Buffer
	err       error
}

func (r *rowReader) Read(p []byte) (int, error) {
	for r.out.Len() == 0 && r.err == nil {
		r.err = r.next()
	}
	if r.out.Len() == 0 {
		return 0, r.err
	}
	return r.out.Read(p)
}

func (r *rowReader) start() error {
	part, err := r.part.Open()
	if err == nil {
		r.values, err = r.book.file.Rows(r.Name)
	}
	if err != nil {
		return errDamaged
	}
	r.book.open = append(r.book.open, r.values)
	r.allowance.R = part
	r.markup, r.cellsLeft = xml.NewDecoder(&r.allowance), 8<<20+16*int64(r.part.UncompressedSize64) //nolint:gosec // Open has bounded it
	return nil
}

// next writes the next row that is in the file.
func (r *rowReader) next() (err error) {
	defer catch(&err)
	if r.markup == nil {
		return r.start()
	}
	number, cells, err := r.nextMarkup()
	if err != nil {
		return err
	}
	var values []string
	for ; r.row < number && err == nil; r.row++ {
		if !r.values.Next() {
			return errDamaged
		}
		values, err = r.values.Columns(excelize.Options{RawCellValue: true})
	}
	if err != nil {
		return errDamaged
	}
	for _, c := range cells {
		if c.column > len(values) {
			values = append(values, make([]string, c.column-len(values))...)
		}
		if c.kind == "s" && values[c.column-1] == "" && !r.book.hasString(c.stored) {
			return errDamaged
		}
		values[c.column-1] = r.book.text(c, values[c.column-1])
	}
	return r.write(values)
}

func (r *rowReader) write(values []string) error {
	size := 0
	for _, value := range values {
		size += len(value)
	}
	r.width = max(r.width, len(values))
	switch r.cellsLeft -= int64(size + r.width); {
	case size > mostRow:
		return overLimit(fmt.Sprintf("row %d holds over 1 MiB of text", r.row))
	case r.cellsLeft < 0:
		return overLimit("its rows come to far more text than the file holds, as records never do")
	case size == 0:
		return nil
	}
	r.out.WriteString(strings.Repeat("\n", r.row-r.written-1))
	r.written = r.row
	for i, value := range values {
		if i > 0 {
			r.out.WriteByte(',')
		}
		if strings.ContainsAny(value, ",;|\t\"\r\n") {
			value = `"` + cellEscapes.Replace(value) + `"`
		}
		r.out.WriteString(value)
	}
	r.out.WriteString(strings.Repeat(",", r.width-len(values)) + "\n")
	return nil
}

// hasString tells an empty shared string from one that is missing, which excelize also gives as empty.
// The list is not at hand where it is so long that it went to a scratch file.
func (b *Book) hasString(index string) bool {
	n, _ := strconv.Atoi(strings.TrimSpace(index)) // excelize also takes what is no number for 0
	return index == "" || b.stringsInFile || n >= 0 && n < len(b.file.SharedStrings.SI)
}

// nextMarkup returns the next row's number, and its cells that hold something.
func (r *rowReader) nextMarkup() (number int, cells []cell, _ error) {
	var c cell
	for r.allowance.N = mostMarkup; ; {
		token, err := r.markup.Token()
		if err != nil || r.depth > mostDepth {
			return 0, nil, errDamaged
		}
		switch token := token.(type) {
		case xml.StartElement:
			r.depth++
			switch token.Name.Local {
			case "dimension":
				_, last, _ := strings.Cut(attribute(token, "ref"), ":")
				if column, _, err := excelize.CellNameToCoordinates(last); err == nil && column <= mostPadding {
					r.width = column
				}
			case "row":
				if number, c = wholeAttribute(token, "r", r.row+1), (cell{}); number <= r.row || number > excelize.TotalRows {
					return 0, nil, errDamaged
				}
			case "c":
				if c, err = cellAfter(c, token); err != nil {
					return 0, nil, errDamaged
				}
			case "f":
				c.formula, c.filled = true, true
			case "is":
				c.filled = true
			case "v":
				if c.filled = true; r.markup.DecodeElement(&c.stored, &token) != nil {
					return 0, nil, errDamaged
				}
				r.depth--
			}
		case xml.EndElement:
			r.depth--
			switch name := token.Name.Local; {
			case name == "sheetData":
				return 0, nil, io.EOF
			case name == "row" && number > 0:
				return number, cells, nil
			case name != "c" || !c.filled:
			case c.column > mostColumns:
				return 0, nil, overLimit(fmt.Sprintf("row %d has a value beyond column %d", number, mostColumns))
			default:
				cells = append(cells, c)
			}
		}
	}
}

// cellAfter reads a cell's attributes. One that does not give its place follows the cell before it.
func cellAfter(before cell, element xml.StartElement) (c cell, err error) {
	c = cell{column: before.column + 1, kind: attribute(element, "t"), style: wholeAttribute(element, "s", 0)}
	if place := attribute(element, "r"); place != "" {
		c.column, _, err = excelize.CellNameToCoordinates(place)
	}
	if c.column <= before.column {
		return c, errDamaged
	}
	return c, err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func wholeAttribute(element xml.StartElement, name string, absent int) int {
	if n, err := strconv.Atoi(attribute(element, name)); err == nil {
		return n
	}
	return absent
}
