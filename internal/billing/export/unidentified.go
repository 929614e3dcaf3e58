package export

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/internal/billing"
	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/internal/files/words"
)

// unidentifiedFile lists the calls from another company's tandem that named no carrier, and may be owed for.
const unidentifiedFile = "unidentified.csv"

// unidentified returns the cards of the period's unidentified calls, how many calls there are, and their time from answer.
func (d draft) unidentified() (cards []uint64, calls, ms int64) {
	for _, sum := range d.Sums {
		if sum.Card.Class.Unidentified && billing.InPeriod(d.books.Folder, d.Period, sum.Sum) {
			cards, calls, ms = append(cards, sum.CardID), calls+sum.Calls, ms+sum.AnsweredMS
		}
	}
	slices.Sort(cards)
	return slices.Compact(cards), calls, ms
}

func (d draft) writeUnidentified(ctx context.Context, w io.Writer) error {
	folder := d.books.Folder
	cards, _, _ := d.unidentified()
	sums, err := d.books.Store.IngressSums(ctx, folder.Period(d.Period, ""), folder.Company.Zone, cards)
	if err != nil {
		return err
	}
	out := sheet.NewWriter(w, "switch", "trunk_group", "tandem", "day", "calls", "answered", "seconds", "minutes", "seized_seconds")
	for _, s := range sums {
		var tandem string
		if g := folder.Office(s.Switch).TrunkGroup(s.Group).On(s.Day); g != nil && g.FarEnd != nil {
			tandem = g.FarEnd.CLLI
		}
		out.Row(s.Switch, s.Group, tandem, s.Day.String(), whole(s.Calls), whole(s.Answered),
			sheet.Seconds(s.AnsweredMS), minutesOf(s.AnsweredMS), sheet.Seconds(s.SeizedMS))
	}
	return out.Flush()
}

func minutesOf(ms int64) string {
	return decimal.NewFromInt(ms).DivRound(decimal.NewFromInt(60_000), 2).StringFixed(2)
}

func (d draft) reportUnidentified(w io.Writer, dir string) {
	if _, calls, ms := d.unidentified(); calls > 0 {
		fmt.Fprintf(w, "\nAnother company's tandem sent %s (%s minutes) with no CIC, not known to be local, and billed to nobody.\n"+
			"Ask it for its records: see %s\n",
			words.Plural(calls, "call"), minutesOf(ms), filepath.Join(dir, unidentifiedFile))
	}
}
