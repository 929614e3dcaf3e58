package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"text/template"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"
	"github.com/cespare/xxhash/v2"

	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/schemas"
)

// viewFacts are what the views hold of a carrier folder. Each string is SQL.
type viewFacts struct {
	Name, Zone, SumColumns, Edition string
	Network                         uint64
	WholeHours                      bool
	// BillDays is two arrays: the customers that have a bill day other than BillDay, and their days.
	BillDay  int
	BillDays string

	// folder is for the methods that give a view its rows.
	folder *carrier.Folder
}

var escapeSQL = strings.NewReplacer(`\`, `\\`, `'`, `\'`, "\n", `\n`)

func literal(text string) string { return "'" + escapeSQL.Replace(text) + "'" }

// jsonRows makes one literal of many rows, since the server limits how many literals a query has.
func jsonRows[T any](list []T, row func(T) []any) string {
	rows := make([][]any, len(list))
	for i, item := range list {
		rows[i] = row(item)
	}
	text, _ := json.Marshal(rows) // strings and integers cannot fail
	return literal(string(text))
}

// wholeHours reports whether a zone's days begin with an hour of UTC, so that totals can be cut into them.
func wholeHours(zone *time.Location) bool {
	return !slices.ContainsFunc([]time.Month{time.January, time.July}, func(month time.Month) bool {
		return calendar.On(time.Now().Year(), month, 1).Start(zone).Unix()%3600 != 0
	})
}

func factsOf(folder *carrier.Folder) viewFacts {
	billDay := func(customer string) int {
		return folder.Period(calendar.MonthOf(calendar.On(2000, 1, 1)), customer).First.Time().Day()
	}
	zone := folder.Company.Zone
	facts := viewFacts{
		Name: literal(folder.Company.Name), Zone: literal(zone.String()), SumColumns: sumColumns,
		Network: folder.Network, WholeHours: wholeHours(zone), BillDay: billDay(""),
		folder: folder,
	}
	var customers, days []string
	for _, c := range folder.Customers {
		if day := billDay(c.ID); day != facts.BillDay {
			customers, days = append(customers, literal(c.ID)), append(days, strconv.Itoa(day))
		}
	}
	if customers != nil {
		facts.BillDays = "[" + strings.Join(customers, ", ") + "], [" + strings.Join(days, ", ") + "]"
	}
	return facts
}

// Views are the statements that make the analysts' views for one version of the carrier folder.
type Views struct {
	statements []string
	edition    string
}

// Views writes the statements for a folder.
func (s *Store) Views(folder *carrier.Folder) (v Views, err error) {
	file, err := template.New("views").Funcs(template.FuncMap{
		"tables": s.tables,
		"view":   func(name string) string { return "CREATE OR REPLACE VIEW " + s.config.Database + "." + name },
		// A view reads with its maker's rights, so an analyst needs none on the tables.
		"definer": func() string { return "DEFINER = CURRENT_USER SQL SECURITY DEFINER" },
	}).ParseFS(schemas.ClickHouse, viewFiles)
	if err != nil {
		return v, err
	}
	facts := factsOf(folder)
	unmarked, err := fillViews(file, facts)
	if err != nil {
		return v, err
	}
	facts.Edition = fmt.Sprintf("%016x", xxhash.Sum64String(unmarked))
	text, err := fillViews(file, facts)
	return Views{split(text), facts.Edition}, err
}

const viewFiles = "clickhouse/views/*.sql"

// fillViews puts the company's view last, because its edition says that all the others are made.
func fillViews(files *template.Template, facts viewFacts) (string, error) {
	const last = "clickhouse/views/company.sql"
	names, err := fs.Glob(schemas.ClickHouse, viewFiles)
	names = append(slices.DeleteFunc(names, func(name string) bool { return name == last }), last)
	var text strings.Builder
	for _, name := range names {
		err = errors.Join(err, files.ExecuteTemplate(&text, path.Base(name), facts))
	}
	return text.String(), err
}

// MakeViews gives each replica the views, unless it has them already.
func (s *Store) MakeViews(ctx context.Context, v Views) (failed error) {
	if len(s.config.Addresses) == 1 {
		return s.makeViews(ctx, s.conn, v)
	}
	for _, address := range s.config.Addresses {
		conn, err := s.connect([]string{address}, s.tables())
		if err == nil {
			err = errors.Join(s.makeViews(ctx, conn, v), conn.Close())
		}
		failed = errors.Join(failed, err)
	}
	return failed
}

func (s *Store) makeViews(ctx context.Context, conn driver.Conn, v Views) error {
	if edition, err := s.edition(ctx, conn); err == nil && edition == v.edition {
		return nil
	}
	for _, statement := range v.statements {
		roomy := clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{"max_query_size": len(statement) + 1<<10}))
		if err := conn.Exec(roomy, statement); err != nil {
			return fmt.Errorf("making the analysts' views: %w", err)
		}
	}
	return nil
}

func (s *Store) edition(ctx context.Context, conn driver.Conn) (edition string, err error) {
	err = conn.QueryRow(ctx, "SELECT edition FROM "+s.config.Database+".company").Scan(&edition)
	return edition, err
}

// HasViews reports whether the views have been made, from any folder.
func (s *Store) HasViews(ctx context.Context) bool {
	_, err := s.edition(ctx, s.conn)
	return err == nil
}
