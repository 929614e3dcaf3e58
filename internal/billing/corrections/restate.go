package corrections

import (
	"context"
	"maps"
	"slices"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/usage"
)

// Restate returns the sums that some days would have under each of some folders, and moves no call.
// The folders share one pass over the calls, so their sums differ only by what the folders say.
// They must have one time zone. A card that it makes holds only a class, and has no id.
func Restate(ctx context.Context, db *store.Store, days calendar.Period, folders ...*carrier.Folder) ([][]store.CardSum, error) {
	zone := folders[0].Company.Zone
	stored, err := db.Sums(ctx, days, zone)
	if err != nil {
		return nil, err
	}
	subjects := map[subject]bool{}
	for _, folder := range folders {
		survey, err := NewSurveyor(db, folder).Survey(ctx, days, stored)
		if err != nil {
			return nil, err
		}
		maps.Copy(subjects, survey.subjects)
	}
	if len(subjects) == 0 {
		return slices.Repeat([][]store.CardSum{stored}, len(folders)), nil
	}

	scope := scopeOf(subjects, folders...)
	if stored, err = db.SumsOutside(ctx, scope, days, zone); err != nil {
		return nil, err
	}
	tallies := make([]*tally, len(folders))
	for i, folder := range folders {
		tallies[i] = &tally{rules: classify.New(folder), index: map[classDay]int{}, sums: slices.Clone(stored)}
	}
	err = db.CallsInScope(ctx, scope, nil, days, zone, func(call *store.Call) error {
		one := usage.SumOf(nil, &call.Record, zone)
		for _, t := range tallies {
			t.add(&call.Record, one)
		}
		return nil
	})
	restated := make([][]store.CardSum, len(folders))
	for i, t := range tallies {
		restated[i] = t.sums
	}
	return restated, err
}

// A tally adds calls up by the class that one folder gives them.
type tally struct {
	rules *classify.Classifier
	index map[classDay]int
	sums  []store.CardSum
}

type classDay struct {
	class classify.Class
	day   calendar.Date
}

func (t *tally) add(call *cdr.Record, one usage.Sum) {
	class, _ := t.rules.Classify(call)
	i, found := t.index[classDay{class, one.Day}]
	if !found {
		i = len(t.sums)
		t.index[classDay{class, one.Day}] = i
		t.sums = append(t.sums, store.CardSum{Sum: usage.Sum{Card: &rating.Card{Class: class}, Day: one.Day}})
	}
	sum := &t.sums[i]
	sum.Calls += one.Calls
	sum.SeizedMS += one.SeizedMS
	sum.AnsweredMS += one.AnsweredMS
	sum.TollFreeQueries += one.TollFreeQueries
	sum.LNPQueries += one.LNPQueries
	sum.Answered += one.Answered
	sum.WithANI += one.WithANI
	sum.FromPayphones += one.FromPayphones
}
