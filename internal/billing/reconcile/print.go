package reconcile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"tollgate.example/tollgate/internal/files/words"
	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/internal/terminal"
)

// Tables names the report's tables.
var Tables = []string{"source", "day", "gap"}

func cells(names []string, counts ...int64) []string {
	for _, n := range counts {
		names = append(names, strconv.FormatInt(n, 10))
	}
	return names
}

func sourceRow(s Source) []string {
	return cells([]string{s.Name}, s.Read+s.Missing, s.Rejected, s.Duplicate(), s.OtherPeriod, s.Held, s.NotBillable, s.Billed, s.Missing)
}

// table returns a header, then rows.
func (r *Report) table(name string) (rows terminal.Table) {
	switch name {
	case "source":
		rows = [][]string{{"source", "read", "rejected", "duplicate", "other_period", "held", "not_billable", "billed", "missing"}}
		for _, s := range r.Sources {
			rows = append(rows, sourceRow(s))
		}
	case "day":
		rows = [][]string{{"switch", "day", "read", "duplicate", "expired", "held", "not_billable", "billed"}}
		for _, d := range r.Days {
			rows = append(rows, cells([]string{d.Switch, d.Day.String()}, d.Read, d.Duplicate(), d.OtherPeriod, d.Held, d.NotBillable, d.Billed))
		}
	case "gap":
		rows = [][]string{{"switch", "from", "until", "hours"}}
		for _, at := range r.Silent {
			rows = append(rows, []string{at, "", "", "all"})
		}
		for _, g := range r.Gaps {
			rows = append(rows, cells([]string{g.Switch, g.Start.In(r.zone).Format(time.RFC3339), g.End.In(r.zone).Format(time.RFC3339)}, g.hours()))
		}
	}
	return rows
}

func (g Gap) hours() int64 { return int64(g.End.Sub(g.Start) / time.Hour) }

// WriteCSV writes one of the Tables whole.
func (r *Report) WriteCSV(w io.Writer, table string) error {
	return r.table(table).WriteCSV(w)
}

// Print writes the report for a person to read.
func (r *Report) Print(w io.Writer) error {
	total := Source{Name: "total"}
	for _, s := range r.Sources {
		add(&total.Outcomes, s.Outcomes)
		total.Missing += s.Missing
	}
	out := bufio.NewWriter(w)
	for _, table := range []terminal.Table{append(r.table("source"), sourceRow(total)), r.table("day")} {
		if err := table.WriteText(out); err != nil {
			return err
		}
		fmt.Fprintln(out)
	}
	for _, d := range r.Days {
		if d.Lost > 0 {
			fmt.Fprintf(out, "%s lacks %s of %s, which the store once had.\n", terminal.Harmless(d.Switch), words.Plural(d.Lost, "record"), d.Day)
		}
	}
	for _, at := range r.Silent {
		fmt.Fprintf(out, "%s is silent: it has sent no records.\n", at)
	}
	const most = 15
	longest := slices.SortedStableFunc(slices.Values(r.Gaps), func(a, b Gap) int { return cmp.Compare(b.hours(), a.hours()) })
	for _, g := range longest[:min(len(longest), most)] {
		const layout = "2006-01-02 15:04 MST"
		fmt.Fprintf(out, "%s has no records for %d h, from %s until %s.\n", g.Switch, g.hours(), g.Start.In(r.zone).Format(layout), g.End.In(r.zone).Format(layout))
	}
	if len(longest) > most {
		fmt.Fprintf(out, "There are %d more gaps, none longer; --csv gap lists them all.\n", len(longest)-most)
	}
	if !r.Absent.Any() && total.Outcomes != (store.Outcomes{}) {
		fmt.Fprintln(out, "Every record that was accepted has been stored.")
	}
	return out.Flush()
}
