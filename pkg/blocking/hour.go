package blocking

import (
	"math"
	"time"

	"github.com/shopspring/decimal"

	"tollgate.example/tollgate/pkg/carrier"
)

const msPerMinute, msPerHour = 60_000, 3_600_000

// An Hour is what one trunk group did in one clock hour.
type Hour struct {
	Start time.Time
	// Attempts are the calls that tried to leave by the group, and Overflows those that found it full.
	Attempts, Overflows int64
	// Incoming calls came in by it. Those that the far end could not send leave no record here.
	Incoming int64
	// CarriedMS is the time its trunks were in use within the hour, either way, from seizure to release.
	CarriedMS int64
	// Peak is the most trunks in use at once.
	Peak int64
}

// Blocking returns the share of attempts that overflowed.
func (h Hour) Blocking() float64 { return float64(h.Overflows) / float64(max(h.Attempts, 1)) }

// Minutes returns the minutes carried, to a tenth.
func (h Hour) Minutes() decimal.Decimal { return minutes(h.CarriedMS) }

func minutes(ms int64) decimal.Decimal {
	return decimal.NewFromInt(ms).DivRound(decimal.NewFromInt(msPerMinute), 1)
}

// Erlangs returns the load carried: the mean number of trunks in use.
func (h Hour) Erlangs() float64 { return float64(h.CarriedMS) / msPerHour }

// Offered estimates the load had nothing overflowed, taking blocked calls to be as long as the rest.
func (h Hour) Offered() float64 {
	calls := h.Attempts + h.Incoming
	return h.Erlangs() * float64(max(calls, 1)) / float64(max(calls-h.Overflows, 1))
}

// A Limit is what a group's hours are judged by.
type Limit struct {
	carrier.Threshold
	// CapacityMS is the busy hour time that the customer bought. It is zero, and no hour is
	// excessive, if the group has neither bhmc nor trunks.
	CapacityMS int64
}

// limitOf returns a group's limit. With no bhmc, its capacity is what its trunks carry at the threshold.
func limitOf(g *carrier.TrunkGroup) Limit {
	l := Limit{Threshold: g.Blocking, CapacityMS: g.BHMC * msPerMinute}
	if g.BHMC == 0 && g.Trunks > 0 {
		l.CapacityMS = int64(math.Round(Offered(g.Trunks, l.Share()) * (1 - l.Share()) * msPerHour))
	}
	return l
}

// Share returns the threshold as a share of attempts.
func (l Limit) Share() float64 { return l.Percent.Shift(-2).InexactFloat64() }

// Minutes returns the capacity in minutes, to a tenth.
func (l Limit) Minutes() decimal.Decimal { return minutes(l.CapacityMS) }

// Excessive reports whether an hour's blocking was over the threshold and its minutes over the capacity.
func (l Limit) Excessive(h Hour) bool {
	return l.CapacityMS > 0 && h.CarriedMS > l.CapacityMS && l.overThreshold(h)
}

func (l Limit) overThreshold(h Hour) bool {
	return h.Attempts >= l.MinAttempts &&
		decimal.NewFromInt(100*h.Overflows).GreaterThan(l.Percent.Mul(decimal.NewFromInt(h.Attempts)))
}
