package console

import (
	"net/http"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/pkg/calendar"
)

// sendJournal sends the file that 'tollgate accounts journal' prints.
func sendJournal(w http.ResponseWriter, q *request) (err error) {
	if err := q.checkParams(journalParams...); err != nil {
		return err
	}
	filter, name := billing.JournalFilter{Customer: q.get("customer")}, "journal.csv"
	if filter.AsOf, err = q.date(); err != nil {
		return err
	}
	if q.get("period") != "" {
		if filter.Month, err = q.month(); err != nil {
			return err
		}
		name = "journal-" + filter.Month.String() + ".csv"
	}
	journal, err := q.books.Journal(q.ctx, filter)
	if err != nil {
		return err
	}
	return journal.Table().WriteCSV(&download{w: w, q: q, name: name, kind: csvType})
}

func journalOf(month calendar.Period) anchor {
	return anchor{Text: "Download the month's journal", Link: link("/v1/journal.csv", "period", month.String())}
}

var journalParams = []string{"customer", "period", "date"}
