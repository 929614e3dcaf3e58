package formats

import (
	"archive/zip"
	"errors"
	"io"
	"regexp"

	"tollgate.example/tollgate/internal/files/workbook"
	"tollgate.example/tollgate/pkg/fault"
)

var timeOfDay = regexp.MustCompile(`[0-9]:[0-9][0-9]:[0-9][0-9]`)

// readWorkbook reads each sheet as the CSV that it stands for. A fault's line is the row's number.
func (a *archive) readWorkbook(whole io.ReaderAt, size int64, parts *zip.Reader) error {
	unpacked := &a.meter.unpacked[a.layers-1]
	*unpacked += workbook.UnpackedSize(parts)
	if err := a.checkUnpacked(*unpacked); err != nil {
		return err
	}
	book, err := workbook.Open(whole, size)
	if err != nil {
		return a.named(err)
	}
	defer book.Close()
	var passedOver []fault.Fault
	for _, sheet := range book.Sheets {
		s := a.inner(printableName(sheet.Name), a.opts)
		rows := &sheetRows{source: s, rows: sheet.CSV()}
		if head := rows.head(); head == "" && rows.err == nil {
			continue
		}
		a.meter.members++
		if sheet.Hidden {
			s.warn("", "the sheet is hidden, so it is not read", "show it if its calls are to be billed")
			continue
		}
		err := s.read(rows)
		// A sheet of notes or totals has no times. One that has them may be calls without their header.
		if f, unknown := errors.AsType[fault.Fault](err); unknown && s.next.Format == "" && rows.err == nil && !timeOfDay.MatchString(rows.start) {
			passedOver = append(passedOver, f)
		} else if err := a.note(s, err); err != nil {
			return err
		}
	}
	if len(a.formats) == 0 {
		a.unread = append(a.unread, passedOver...)
		return nil
	}
	for _, f := range passedOver {
		a.sink.Warn(fault.Fault{File: f.File, Problem: "the sheet holds no call records, so it is not read"})
	}
	return nil
}

// named gives a workbook's fault the source's name.
func (s *source) named(err error) error {
	f, ok := errors.AsType[fault.Fault](err)
	if !ok {
		return err
	}
	if f.File = s.opts.Name; errors.Is(err, workbook.ErrLimit) {
		return limitError{f}
	}
	return f
}

// sheetRows is a sheet's CSV, whose start can be looked at before and after it is read.
type sheetRows struct {
	*source
	rows        io.Reader
	start, left string
	err         error
}

func (r *sheetRows) head() string {
	start, err := io.ReadAll(io.LimitReader(r.rows, headBytes))
	r.start, r.left, r.err = string(start), string(start), r.named(err)
	return r.start
}

func (r *sheetRows) Read(p []byte) (int, error) {
	if r.left != "" {
		n := copy(p, r.left)
		r.left = r.left[n:]
		return n, nil
	}
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.rows.Read(p)
	return n, r.named(err)
}
