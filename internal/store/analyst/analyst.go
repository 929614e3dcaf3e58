// Package analyst runs a query as the read-only account, and prints its result.
package analyst

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"tollgate.example/tollgate/internal/store"
)

// Query prints the result of one statement in a format of Formats.
func Query(ctx context.Context, account store.Config, query, format string, out io.Writer) error {
	conn, err := clickhouse.Open(&clickhouse.Options{
		Addr: account.Addresses, TLS: account.TLS, DialTimeout: 10 * time.Second,
		Auth: clickhouse.Auth{Database: cmp.Or(account.Database, "tollgate"), Username: account.User, Password: account.Password},
	})
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	rows, err := readOnly(ctx, conn, query)
	if err == nil {
		err = printRows(rows, Formats[format](out, rows.Columns()))
	}
	if errors.Is(err, io.EOF) {
		return errors.New("the statement gave no result; give one SELECT, SHOW or DESCRIBE")
	}
	if refusal, ok := errors.AsType[*clickhouse.Exception](err); ok {
		return fmt.Errorf("ClickHouse says: %s (code %d)", strings.TrimSpace(refusal.Message), refusal.Code)
	}
	return err
}

// readOnly runs a statement so that it can change nothing, even as the account that serve writes with.
func readOnly(ctx context.Context, conn driver.Conn, query string) (driver.Rows, error) {
	// An account that is read-only already is refused any setting.
	var already bool
	if err := conn.QueryRow(ctx, "SELECT toBool(getSetting('readonly') > 0)").Scan(&already); err != nil {
		return nil, err
	}
	if !already {
		ctx = clickhouse.Context(ctx, clickhouse.WithSettings(clickhouse.Settings{"readonly": 2}))
	}
	return conn.Query(ctx, query)
}

func printRows(rows driver.Rows, out printer) error {
	types := rows.ColumnTypes()
	printRow := func(scan func(...any) error) error {
		// New places each time, as a NULL may leave the old value in one.
		into, values := make([]any, len(types)), make([]any, len(types))
		for i, t := range types {
			into[i] = reflect.New(cmp.Or(t.ScanType(), reflect.TypeFor[any]())).Interface()
		}
		if err := scan(into...); err != nil {
			return err
		}
		for i, t := range types {
			values[i] = plain(reflect.ValueOf(into[i]), t.DatabaseTypeName())
		}
		return out.row(values)
	}
	for rows.Next() {
		if err := printRow(rows.Scan); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if err := printRow(rows.Totals); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	return out.end()
}
