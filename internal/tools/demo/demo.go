// Package demo fills a new deployment of the demo carrier with made-up traffic.
package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"tollgate.example/tollgate/examples"
	"tollgate.example/tollgate/internal/tools/simulate"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
)

// The group that is too small for its customer.
const crowdedSwitch, crowdedGroup = "LRDGWVXA01T", "103"

// noticeAge is past the days that the tariff allows for an order, so that overflows are being charged.
const noticeAge = 22

const flawPercent = 0.03

// WriteFolder writes the demo carrier, with its blocking notice moved to some weeks before now.
func WriteFolder(dir string, now time.Time) error {
	if err := examples.Write(examples.Demo(), dir); err != nil {
		return err
	}
	notices := fmt.Sprintf("switch,trunk_group,notified,ordered\n%s,%s,%s,\n", crowdedSwitch, crowdedGroup, calendar.Of(now)-noticeAge)
	return os.WriteFile(filepath.Join(dir, carrier.NoticesFile), []byte(notices), 0o644)
}

// Send takes in call CSV under a name.
type Send func(ctx context.Context, name string, csv io.Reader) error

// IssuedMonths are those that the history begins with. Last month comes after them, and is left to be closed.
func IssuedMonths(folder *carrier.Folder, now time.Time) (months []calendar.Period) {
	this := calendar.MonthOf(calendar.Of(now.In(folder.Company.Zone)))
	for back := 5; back > 1; back-- {
		months = append(months, this.Add(-back))
	}
	return months
}

// History sends the calls from the first issued month up to now. With zero calls, it sends what
// the trunks carry in comfort, up to a million.
func History(ctx context.Context, folder *carrier.Folder, now time.Time, calls int64, send Send) error {
	from, to := io.Pipe()
	defer from.Close()
	go func() { to.CloseWithError(writeHistory(ctx, folder, now, calls, cdr.NewWriter(to))) }()
	return send(ctx, "history.csv", from)
}

func writeHistory(ctx context.Context, folder *carrier.Folder, now time.Time, calls int64, out *cdr.Writer) error {
	from := IssuedMonths(folder, now)[0].First.Start(folder.Company.Zone)
	traffic, err := simulate.New(folder, simulate.Plan{From: from, To: now, Records: calls, Seed: 1, FlawPercent: flawPercent})
	if err != nil {
		return err
	}
	err = traffic.Run(ctx, func(r *cdr.Record) error {
		if r.ReleasedAt > cdr.At(now) {
			return nil // it has yet to end
		}
		return out.Write(r)
	})
	return errors.Join(err, out.Flush())
}

// Live sends each call as it ends, with the crowded group overloaded, for a month or until ctx ends.
func Live(ctx context.Context, folder *carrier.Folder, send Send) error {
	plan := simulate.LivePlan{
		For: 31 * 24 * time.Hour, Seed: 2, FlawPercent: flawPercent, Offer: simulate.Overload(folder.Office(crowdedSwitch).TrunkGroup(crowdedGroup)),
	}
	return simulate.Live(ctx, folder, plan, func(r *cdr.Record) error {
		var csv bytes.Buffer
		out := cdr.NewWriter(&csv)
		if err := errors.Join(out.Write(r), out.Flush()); err != nil {
			return err
		}
		return send(ctx, "live", &csv)
	})
}
