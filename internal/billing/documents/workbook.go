package documents

import (
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/invoice"
)

// A format is how a spreadsheet shows a cell, in the spreadsheet's own notation.
type format string

const (
	asText   format = "@"
	asDate   format = "yyyy-mm-dd"
	asMoney  format = "#,##0.00"
	asWhole  format = "#,##0"
	asFigure format = "#,##0.00##########"
	asPlain  format = "General"
)

// typedColumns names the columns that hold no text, by format.
var typedColumns = map[format]string{
	asDate:   "bill_date due_date first_day last_day issued_on from through date",
	asMoney:  "usage recurring one_time credits adjustments late_fees taxes total previous_balance payments amount_due amount",
	asWhole:  "line calls minutes miles unpriced",
	asFigure: "quantity rate seconds",
	asPlain:  "percent months",
}

func formatOf(column string) format {
	for f, columns := range typedColumns {
		if slices.Contains(strings.Fields(columns), column) {
			return f
		}
	}
	return asText
}

// faceRows are the rows of the first sheet, in the order in which a payer reads them.
var faceRows = strings.Fields(`number voids reason replaces customer account state period first_day last_day bill_date issued_on due_date
	usage recurring one_time credits adjustments late_fees taxes total previous_balance payments amount_due`)

// AddWorkbook makes the workbook of an invoice that was issued without one.
func AddWorkbook(files map[string][]byte, inv *invoice.Invoice) (err error) {
	if files["xlsx"] == nil {
		files["xlsx"], err = renderWorkbook(inv)
	}
	return err
}

func renderWorkbook(inv *invoice.Invoice) ([]byte, error) {
	w := &workbook{file: excelize.NewFile(), styles: map[cellStyle]int{}}
	w.face(inv)
	addSheet(w, "Lines", lineColumns, inv.Lines)
	addSheet(w, "Elements", elementColumns, ByElement(inv))
	addSheet(w, "Minutes", minuteColumns, inv.Minutes)
	addSheet(w, "Factors", factorColumns, inv.Factors)
	if inv.Balance != nil {
		addSheet(w, "Payments", entryColumns, inv.Balance.Entries)
	}
	stamp := inv.BillDate.Time().Format(time.RFC3339)
	w.check(w.file.SetDocProps(&excelize.DocProperties{Title: title(inv), Creator: inv.From.Name, Created: stamp, Modified: stamp}))
	out, err := w.file.WriteToBuffer()
	if err := errors.Join(w.err, err, w.file.Close()); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// A workbook keeps the first error in filling it.
type workbook struct {
	file   *excelize.File
	styles map[cellStyle]int
	err    error
}

type cellStyle struct {
	format format
	strong bool
	// align is left, right, or empty for the spreadsheet's choice.
	align string
}

func (w *workbook) check(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *workbook) face(inv *invoice.Invoice) {
	const sheet = "Invoice"
	w.check(w.file.SetSheetName("Sheet1", sheet))
	w.check(w.file.SetColWidth(sheet, "A", "A", 20))
	w.check(w.file.SetColWidth(sheet, "B", "B", 40))
	row := 0
	add := func(label, value string, f format, strong bool) {
		row++
		w.setStyled(sheet, 1, row, invoice.Title(label), cellStyle{format: asText, strong: true})
		style := cellStyle{format: f, strong: strong}
		if f == asDate {
			style.align = "left"
		}
		w.setStyled(sheet, 2, row, value, style)
	}
	add("document", title(inv), asText, true)
	if notice := noticeOf(inv); notice != "" {
		add("notice", notice, asText, true)
	}
	add("company", inv.From.Name, asText, false)
	add("customer_name", inv.To.Name, asText, false)
	values := object(invoiceColumns, inv)
	for _, name := range faceRows {
		if value, ok := values[name].(string); ok {
			add(name, value, formatOf(name), name == "total" || name == "amount_due")
		}
	}
}

// addSheet writes a list under the same headings as the CSV, unless it is empty.
func addSheet[T any](w *workbook, sheet string, fields []field[T], list []T) {
	if len(list) == 0 {
		return
	}
	_, err := w.file.NewSheet(sheet)
	w.check(err)
	formats, widths := make([]format, len(fields)), make([]int, len(fields))
	for c, f := range fields {
		formats[c], widths[c] = formatOf(f.name), len(f.name)
		// A new cell takes its column's style.
		w.check(w.file.SetColStyle(sheet, w.letter(c+1), w.styleID(aligned(formats[c], formats[c], false))))
	}
	for c, f := range fields {
		w.setStyled(sheet, c+1, 1, f.name, aligned(asText, formats[c], true))
	}
	for r := range list {
		for c, f := range fields {
			value := f.value(&list[r])
			w.set(sheet, c+1, r+2, value, formats[c])
			widths[c] = max(widths[c], utf8.RuneCountInString(value))
		}
	}
	var across int
	for c, width := range widths {
		const widest, margin = 60, 6
		width = min(width, widest) + margin
		across += width
		w.check(w.file.SetColWidth(sheet, w.letter(c+1), w.letter(c+1), float64(width)))
	}
	w.check(w.file.SetPanes(sheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	w.check(w.file.AutoFilter(sheet, "A1:"+w.cellName(len(fields), len(list)+1), nil))
	w.printAcross(sheet, across)
}

// aligned returns the style of a cell in a column. Only text stands at the left.
func aligned(cell, column format, strong bool) cellStyle {
	if column == asText {
		return cellStyle{format: cell, strong: strong}
	}
	return cellStyle{format: cell, strong: strong, align: "right"}
}

func (w *workbook) letter(column int) string {
	letter, err := excelize.ColumnNumberToName(column)
	w.check(err)
	return letter
}

// printAcross puts a row of some characters on as few pages as can still be read, each with the headings and the first column.
func (w *workbook) printAcross(sheet string, characters int) {
	const perPage = 220
	w.check(w.file.SetSheetProps(sheet, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.check(w.file.SetPageLayout(sheet, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1 + characters/perPage), FitToHeight: new(0)}))
	w.check(w.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: sheet + "!$A:$A," + sheet + "!$1:$1", Scope: sheet}))
}

func (w *workbook) cellName(column, row int) string {
	name, err := excelize.CoordinatesToCellName(column, row)
	w.check(err)
	return name
}

// dayZero is the day from which spreadsheets count.
var dayZero = calendar.On(1899, time.December, 30)

// set writes a number by its digits, so that it never passes through a float here.
func (w *workbook) set(sheet string, column, row int, value string, f format) {
	if value == "" {
		return
	}
	cell := w.cellName(column, row)
	switch f {
	case asText:
		w.check(w.file.SetCellStr(sheet, cell, value))
	case asDate:
		day, err := calendar.ParseDate(value)
		w.check(err)
		w.check(w.file.SetCellInt(sheet, cell, int64(day-dayZero)))
	default:
		w.check(w.file.SetCellDefault(sheet, cell, value))
	}
}

func (w *workbook) setStyled(sheet string, column, row int, value string, style cellStyle) {
	w.set(sheet, column, row, value, style.format)
	cell := w.cellName(column, row)
	w.check(w.file.SetCellStyle(sheet, cell, cell, w.styleID(style)))
}

func (w *workbook) styleID(style cellStyle) int {
	id, made := w.styles[style]
	if made {
		return id
	}
	notation := string(style.format)
	wanted := &excelize.Style{CustomNumFmt: &notation, Font: &excelize.Font{Family: "Calibri", Size: 11, Bold: style.strong}}
	wanted.Alignment = &excelize.Alignment{Horizontal: style.align}
	if style.align == "right" {
		// The indent keeps a heading clear of its filter button, and a figure clear of the next column's text.
		wanted.Alignment.Indent = 2
	}
	id, err := w.file.NewStyle(wanted)
	w.check(err)
	w.styles[style] = id
	return id
}
