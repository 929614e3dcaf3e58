package numberimport

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"tollgate.example/tollgate/pkg/calendar"
)

// A Job says what to import, and where.
type Job struct {
	Files     []string
	Positions Positions
	// Dir is the carrier folder. With none, the table is printed.
	Dir string
	// Effective is the first day of what has changed. With none, rows are changed on all their days.
	Effective calendar.Date
	// AsOf is the last day whose LERG changes count. It defaults to Effective, or else today.
	AsOf calendar.Date
}

// ErrNeedsFolder says that a job has coordinates, and nowhere to put them.
var ErrNeedsFolder = errors.New("LERG 7 needs --config, for the offices.csv to put coordinates in")

// ParseEffective reads a day that numbering.csv can hold.
func ParseEffective(text string) (calendar.Date, error) {
	day, err := calendar.ParseDate(text)
	if year := day.Time().Year(); err == nil && (year <= 1980 || year >= 2100) {
		err = errors.New("it is not between 1981 and 2099")
	}
	return day, err
}

// Run does a job. The Import has its notes and faults, whatever the error.
func Run(ctx context.Context, job Job, out io.Writer) (*Import, error) {
	im := New(job.Positions, cmp.Or(job.AsOf, job.Effective, calendar.Of(time.Now())))
	im.effective = job.Effective
	for _, file := range job.Files {
		if err := errors.Join(im.File(file), ctx.Err()); err != nil {
			return im, err
		}
	}
	switch {
	case !im.hasPrefixes() && len(im.coordinates) == 0:
		return im, errors.New("the files have no row to import")
	case job.Dir != "":
		return im, im.Into(job.Dir)
	case len(im.coordinates) > 0:
		return im, ErrNeedsFolder
	}
	return im, im.WriteNumbering(out)
}
